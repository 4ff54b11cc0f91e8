"""Guesses of the bytes that Python's and Sage's objects take, to hold them to the budget.

The compiled code counts its own bytes, and needs none of these.
"""

# The transfer sweep

#: An entry of a frontier that is a dictionary, without the digits of its key and its value.
FRONTIER_ENTRY = 200

#: One of many partition functions, with the spins that it belongs to.
RESULT = 400

#: A vertex of a grid, with its numbered table.
VERTEX = 1500

#: A weight in a table or a term of a Yang-Baxter equation, with all that is kept on the way to it.
TABLE_ENTRY = 4000

#: A spin in a tuple.
SPIN = 16

#: An element of one of Sage's rings, without its terms.
ELEMENT = 100


def sage_term(variables: int) -> int:
    """Return the bytes of a term in one of Sage's polynomials."""
    return 32 + 2 * variables


def state(nrows: int, ncols: int) -> int:
    """Return the bytes of a state."""
    return 200 + (nrows + 1) * (120 + 16 * ncols)
