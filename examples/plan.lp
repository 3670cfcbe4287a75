\ What should a workshop build this week?
Maximize
 profit: 20 chairs + 50 tables - 100
Subject To
 wood: 3 chairs + 9 tables <= 100
 hours: 2 chairs + 3 tables <= 40
End
