"""The product's questions, a folder each. Its ``question.py`` has the options and the public function."""

# By the name of its function and its command: each one's folder, and its line in ``motifdash --help``.
ANALYSES = {
    "analyze": ("state", "Stability, reactivity and leading motifs of one state."),
    "ensemble": ("ensemble", "Where shocks grow, over many states."),
    "explain": ("explanation", "Why a group amplifies shocks, and what would calm it."),
    "batch": ("batch", "One row for each web in these files, folders and zips."),
    "species": ("ranking", "Rank all species in four ways."),
    "press": ("press", "Who gains and who loses under a lasting press or a plan."),
    "sweep": ("sweep", "How far a change can go: landings against the risk to any group."),
    "compare": ("comparison", "What changed from one web to another."),
    "transect": ("transect", "True and reconstructed eigenvalue on the way to instability."),
    "survey": ("survey", "Whether a monitoring programme would warn of instability."),
    "reconstruct": ("reconstruction", "The Jacobian of a time series, with intervals."),
}
