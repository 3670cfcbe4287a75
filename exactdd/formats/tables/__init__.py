"""CSV files, plain tables and pasted matrices, and the guessing of their headers and meaning."""
