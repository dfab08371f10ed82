"""The pipeline's logic, as plain functions that run without Prefect."""
