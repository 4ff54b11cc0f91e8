"""The paper's four models of ice."""
