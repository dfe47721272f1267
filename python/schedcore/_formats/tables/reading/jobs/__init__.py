"""The jobs table: which rows are jobs, what they are called, and what each column says."""
