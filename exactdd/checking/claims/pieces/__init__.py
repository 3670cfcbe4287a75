"""The claim that sets partition the problem's set."""
