"""States, tables and equations, laid out for drawing."""
