"""The online checks under their released name. They can be imported from `exactdd` too."""

from exactdd.checking.edge_test import EdgeMistake, EdgeTestResult, check_edge_test
from exactdd.checking.online import Online, OnlineResult, check_online

__all__ = ["EdgeMistake", "EdgeTestResult", "Online", "OnlineResult", "check_edge_test", "check_online"]
