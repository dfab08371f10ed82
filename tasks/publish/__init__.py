"""What a run leaves behind: Parquet, the analysts' database, the report, exports."""
