"""Claims that cost about a program for each entry: approximations, solutions and nondominated points."""
