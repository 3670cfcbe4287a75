Model status
Optimal

# Primal solution values
Feasible
Objective 477.7777777777777
# Columns 2
chairs 6.6666666666667
tables 8.8888888888889
# Rows 2
wood 100
hours 40

# Dual solution values
Feasible
# Columns 2
chairs 0
tables 0
# Rows 2
wood 4.4444444444444
hours 3.3333333333333

# Basis
HiGHS_basis_file v2
Valid
# Columns 2
chairs 1
tables 1
# Rows 2
wood 2
hours 2
