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


def state(edges: int) -> int:
    """Return the bytes of a state."""
    return 400 + 10 * edges


def coproducts(dimension: int) -> int:
    """Return the bytes of the quantum group's generators on a product of two modules."""
    return 10**5 * dimension**3


# Polynomials


def plain_term(rank: int) -> int:
    """Return the bytes of a term of a polynomial that is a dictionary."""
    return 200 + 16 * rank


#: A monomial in x of a Macdonald polynomial, and each term of its coefficient's numerator.
MACDONALD_MONOMIAL, MACDONALD_TERM = 300, 50

#: One wall in a walk of alcoves.
WALL = 100


# Whittaker values

#: The least that a weight needs while a value is expanded, and what a row rarely exceeds.
WEIGHT, ROW = 64, 256

#: A small element of one of Sage's rings, with its place in an array.
ARRAY_ELEMENT = 120

#: An entry of a vector of an orbit with its copies and tables, and one that outgrows a word.
ORBIT_ENTRY, LONG_ORBIT_ENTRY = 32, 100

#: While a program is written: a point, the image of a root there, and the indices of a step there.
POINT, ROOT_IMAGE, LINK = 200, 24, 14


def coset(rank: int) -> int:
    """Return the bytes of a coset in the Weyl group, while the cosets are listed."""
    return 200 + 8 * rank


def weyl_element(dimension: int) -> int:
    """Return the bytes of an element of Sage's Weyl group."""
    return 400 + 8 * dimension**2


# Operators and representations

#: An entry of a sparse matrix over the fractions.
MATRIX_ENTRY = 600

#: An entry of a dense matrix, most of whose entries are zeros.
DENSE_ENTRY = 16

#: A summand or a factor of an operator as it was typed, and a term of its normal form.
OPERATOR_PART, OPERATOR_TERM = 1000, 2000

#: A term of the Gelfand-Graev module, while it is straightened.
STRAIGHTENED_TERM = 1500

#: An exceptional character.
EXCEPTIONAL_CHARACTER = 1000

#: A term of theta's value, while it is summed over the functionals.
THETA_TERM = 500


def character_weight(rank: int) -> int:
    """Return the bytes of a weight of a character, while its multiplicity is computed."""
    return 500 + 40 * rank


def functional(residues: int) -> int:
    """Return the bytes of a Whittaker functional."""
    return 400 + 8 * residues


def orbit_member(residues: int) -> int:
    """Return the bytes of a Whittaker functional, while its orbit is listed."""
    return 600 + 16 * residues


# Dirichlet series

#: A coefficient of a p-part, and each of its terms.
P_PART_COEFFICIENT, P_PART_TERM = 800, 150

#: An element of a finite field whose logarithms are tabulated.
LOGARITHM = 40


def series_term(degree: int) -> int:
    """Return the bytes of a term of a series, over a cyclotomic field of this degree or 0."""
    return 600 + 40 * degree


def series_entry(rank: int, bits: int) -> int:
    """Return the bytes of an entry of a table of coefficients, while that is computed."""
    return 900 + 250 * rank + bits
