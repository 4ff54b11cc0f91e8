"""The covering group, and the integral that defines the Whittaker functions."""

from measure import duration, report, timed

from sage_metaplectic import check_jacquet_integral


def jacquet_integral(name):
    """Sum every coefficient of every Iwahori value of GL3 at 0, for n = 3 and q = 4."""
    ours = timed(lambda: check_jacquet_integral(3, 3, 4, 2), repeats=1)
    assert ours.result
    text = f"{duration(ours.seconds):>8} for {ours.result.checked} coefficients, target 20 s"
    return report(name, text, ours.seconds < 20)


CASES = {"Jacquet integral, GL3, n = 3, q = 4": jacquet_integral}
