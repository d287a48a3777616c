"""Signatures of coherent systems: exact tables, lifetimes, and inference from test data."""

from sigtools import examples
from sigtools.diagram.budget import memory_budget, set_memory_budget
from sigtools.errors import InputError, PrecisionError, SigtoolsError, TooLargeError
from sigtools.signatures.algebra import compare, parallel_signature, series_signature
from sigtools.signatures.bounds import SignatureBounds
from sigtools.signatures.estimate import estimate_survival_signature
from sigtools.signatures.exact import signature, survival_signature
from sigtools.signatures.joint import joint_signature, joint_survival_signature
from sigtools.signatures.minimal import maximal_signature, minimal_signature
from sigtools.signatures.samaniego import Signature
from sigtools.signatures.survival import SurvivalSignature
from sigtools.systems.catalogue import coherent_systems
from sigtools.systems.compose import consecutive_k_out_of_n, k_out_of_n, parallel, series
from sigtools.systems.multistate import MultiStateSystem
from sigtools.systems.probabilistic import ProbabilisticSystem
from sigtools.systems.system import System

__all__ = [
    "InputError",
    "MultiStateSystem",
    "PrecisionError",
    "ProbabilisticSystem",
    "Signature",
    "SignatureBounds",
    "SigtoolsError",
    "SurvivalSignature",
    "System",
    "TooLargeError",
    "coherent_systems",
    "compare",
    "consecutive_k_out_of_n",
    "estimate_survival_signature",
    "examples",
    "joint_signature",
    "joint_survival_signature",
    "k_out_of_n",
    "maximal_signature",
    "memory_budget",
    "minimal_signature",
    "parallel",
    "parallel_signature",
    "series",
    "series_signature",
    "set_memory_budget",
    "signature",
    "survival_signature",
]
