"""An operator of a Hecke module, as an element of a ring."""

from __future__ import annotations

from operator import add
from typing import Any, NoReturn

from sage.misc.cachefunc import cached_method
from sage.structure.element import ModuleElement, RingElement
from sage.structure.parent import Parent
from sage.structure.richcmp import op_EQ, op_NE

from ..kernel import sizes
from ..rings.printing import Typeset
from ..roots import inputs
from ..roots.coxeter import Word
from ..support import arguments
from ..support.limits import require_memory
from ..support.persistence import Saved, saved_as
from . import expressions
from .expressions import Basis, Coefficient, Expression

#: An operator in normal form: the non-zero c_w in the sum of c_w T_w, by canonical reduced words.
Terms = dict[Word, RingElement]


class HeckeOperator(Typeset, RingElement):
    """An operator made of the `T_i` and coefficients, by sums, products and inverses.

    Call it to apply it; a product is a composition. It prints as it was typed, and ``==``
    uses the relations of the Hecke algebra.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: T = MetaplecticCover("GL3", 2).demazure_whittaker_operators(); v = T.v()
        sage: A = v * T[1] * T[2]^-1 + 1; A
        v*T[1]*T[2]^-1 + 1 for the 2-fold metaplectic cover of GL3
        sage: (T[1] - v) * (T[1] + 1) == 0, T[1] * T[2] == T.Tw([1, 2])
        (True, True)
    """

    def __init__(self, parent: Parent, expression: Expression) -> None:
        RingElement.__init__(self, parent)
        self._expression = expression

    def _new(self, expression: Expression) -> HeckeOperator:
        """Return another operator of the same module."""
        return type(self)(self.parent(), expression)

    def __reduce__(self) -> Saved:
        return saved_as("HeckeOperator", self.parent(), expressions.to_data(self._expression))

    def _repr_(self) -> str:
        text = expressions.write(self._expression, typeset=False)
        return f"{text} for the {self.parent()._owner}"

    def _latex_(self) -> str:
        return expressions.write(self._expression, typeset=True)

    def __call__(self, f: Any) -> ModuleElement:
        """Return the image of an element ``f`` of the module.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: T = MetaplecticMacdonaldPolynomials(2, 3).operators()
            sage: (T[1] + 1)(1)
            1 + v
        """
        T = self.parent()
        return expressions.apply(self._expression, T._operand(f), T._apply_word, T._multiply, add)

    def _add_(self, other: HeckeOperator) -> HeckeOperator:
        return self._new(expressions.join("+", self._expression, other._expression))

    def _neg_(self) -> HeckeOperator:
        return self.parent()(-1) * self

    def _mul_(self, other: HeckeOperator) -> HeckeOperator:
        return self._new(expressions.join("*", self._expression, other._expression))

    def _div_(self, other: HeckeOperator) -> HeckeOperator:
        return self * ~other

    def __invert__(self) -> HeckeOperator:
        return self._new(expressions.invert(self._expression, self.parent()._invert_sum))

    def is_unit(self) -> bool:
        """Return whether the operator has an inverse.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: T = MetaplecticCover("GL2", 3).demazure_whittaker_operators()
            sage: (T[1] + 1).is_unit(), (T[1] + 2).is_unit()
            (False, True)
        """
        try:
            self.__invert__()
        except ZeroDivisionError:
            return False
        return True

    def subs(self, *args: Any, **values: Any) -> NoReturn:
        """Refuse, since the relations of the operators depend on `v`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("GL2", 3).demazure_whittaker_operators()[1].subs(v=2)
            Traceback (most recent call last):
            ...
            TypeError: an operator takes no values; apply it, and put them into the image
        """
        raise TypeError("an operator takes no values; apply it, and put them into the image")

    def __pow__(self, exponent: Any, modulus: Any = None) -> HeckeOperator:
        k = arguments.integer(exponent, "the exponent")
        if isinstance(self._expression, Coefficient):
            return self._new(Coefficient(self._expression.value**k))
        require_memory(sizes.OPERATOR_PART * abs(k), f"An operator with {abs(k)} factors")
        factors = [(~self if k < 0 else self)._expression] * abs(k)
        return self._new(expressions.join("*", *factors)) if k else self.parent().one()

    @cached_method
    def _terms(self) -> Terms:
        """Return the normal form."""
        return self.parent()._expand(self._expression)

    def __bool__(self) -> bool:
        return isinstance(self._expression, Basis) or bool(self._terms())

    def _richcmp_(self, other: HeckeOperator, op: int) -> bool:
        if op not in (op_EQ, op_NE):
            return NotImplemented
        x, y = self._expression, other._expression
        if x == y or (isinstance(x, Basis) and isinstance(y, Basis) and self.parent().v() != 1):
            return (x == y) == (op == op_EQ)
        return (self._terms() == other._terms()) == (op == op_EQ)

    def __hash__(self) -> int:
        """Hash a coefficient as itself, and any other operator by its longest T_w."""
        if isinstance(self._expression, Basis):
            return len(self._expression.word)
        terms = self._terms()
        return max(map(len, terms), default=0) or hash(terms.get((), 0))

    def expand(self) -> HeckeOperator:
        """Return the same operator, written as a sum of coefficients times `T_w`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: T = MetaplecticCover("GL2", 3).demazure_whittaker_operators()
            sage: (T[1]^2).expand()
            (-1 + v)*T[1] + v for the 3-fold metaplectic cover of GL2
        """
        return self.parent()._from_terms(self._terms())

    def coefficient(self, w: Any) -> RingElement:
        """Return the coefficient of `T_w` in :meth:`expand`.

        INPUT:

        - ``w`` -- an element of the Weyl group, or a word for one

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: T = MetaplecticCover("GL3", 3).demazure_whittaker_operators()
            sage: (T[1] * T[2] * T[2]).coefficient([1])
            v
        """
        word = inputs.weyl_word(self.parent()._datum, w)
        return self._terms().get(word, self.parent().coefficient_field().zero())
