"""The cheapest 2-factor, found as the complement of a perfect matching."""

from cubictsp._kernel.matching.two_factor import TwoFactor, TwoFactorSolver, cheapest_two_factor

__all__ = ["TwoFactor", "TwoFactorSolver", "cheapest_two_factor"]
