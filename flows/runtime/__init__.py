"""What flows run on: the Prefect server, Dask, signals and the environment."""
