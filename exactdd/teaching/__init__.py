"""The course: exercises with numbers of each student's own, and an exact grader.

>>> exercise = Exercise("valid-m", seed="Ada")
>>> grade(exercise, {"heights": {"A": 0, "B": 0, "C": 0}, "M": 1000}).ok
False
"""

from exactdd.teaching.grading import EXERCISES, Exercise, Grade, grade

__all__ = ["EXERCISES", "Exercise", "Grade", "grade"]
