"""Answers other than a list: a yes or a no, a number, a box, a ball."""

from exactdd.checking.answers.judging import judge_answers, read_answers

__all__ = ["judge_answers", "read_answers"]
