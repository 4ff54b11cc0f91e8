"""What a model is: tables, rules, fusion and parameters."""
