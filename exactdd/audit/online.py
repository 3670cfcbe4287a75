"""The online checks under their released name. They can be imported from `exactdd` too."""

from exactdd.checking.online import EdgeTestResult, OnlineResult, check_edge_test, check_online

__all__ = ["EdgeTestResult", "OnlineResult", "check_edge_test", "check_online"]
