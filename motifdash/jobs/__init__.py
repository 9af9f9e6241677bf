"""Long work: a table of jobs, their chunks, and the Dask cluster that runs them."""
