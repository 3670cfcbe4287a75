\ The workshop has promised more tables than it has wood for.
Maximize
 profit: 20 chairs + 50 tables
Subject To
 wood: 3 chairs + 9 tables <= 100
 hours: 2 chairs + 3 tables <= 40
 orders: tables >= 12
End
