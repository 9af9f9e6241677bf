"""The Python API: networkx graphs, NumPy arrays and pandas tables in and out.

Each public function has a module, with its result. ``motifdash`` itself exports them.
"""
