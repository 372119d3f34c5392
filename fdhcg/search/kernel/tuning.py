"""The kernel's tuning constants, each with its reason. None bears on whether a proof is right."""

# The passes (passes.py)
DIVE_NODES = 25  # a dive that is longer finds little that the passes would not
DIVE_EMPHASIS = 0.1  # on the unscaled rows, so that the dive's LP follows the objective
ROUND_NODES = 40  # rounding succeeds at once or not at all
ROUND_COLUMNS = 8  # beyond the rows: enough choice to round well, and quick to reduce
FIRST_SHARE_OF_GAP = 0.3  # the optimum mostly lies nearer the bound than the dive's portfolio
WIDENING = 1.6  # each tree then costs a few times the last, so failed passes stay cheap
LATTICE_WIDENING = 1.3  # a lattice tree grows more steeply with the gap
NEARLY_ALL = 0.3  # a goal this near the incumbent costs as much as the proof itself
CREEPING = 5.0  # refutations' worth of small improvements, after which bisecting is cheaper
GUESS_FIRST = 500  # nodes, from which a wasted proof costs more than a guess before it
FEW_COPIES = 2.0  # a unit that fits no more often is settled in a branch or two

# Taking turns with the exact search (exact_fallback.py)
FEW_UNITS = 16  # about as many as the exact search reduces, and prices in a millisecond
KERNEL_TURN = 200_000  # nodes: about as long as EXACT_TURN takes
EXACT_TURN = 400  # nodes: its search on units, and a few passes on the lattice
TURN_GROWTH = 3  # as ALLOWANCE_GROWTH
UNDECIDED_ROOM = 2000  # floats for each unit: some hundreds of nodes, after which floats give up

# The search on units
MOST_COPIES = 2.0**40  # in one branch: beyond this the LP's copies have too few digits
THIN_NODES = 300  # of a pass: singling out a near tie takes a few, and more means many ties
SCREENED_FROM = 64  # columns: with fewer, a pivot is cheaper than the earlier pass's duals
PRUNING = 0.35  # of the surplus: a guess skips units that lose more, as good portfolios mostly do
WHOLE = 1e-6  # nearer to a whole number than this is the LP's rounding
TOLERANCE = 1e-9  # of pivots and reduced costs, in rows that are scaled to about 1
CLEAR_MARGIN = 0.05  # a t this high closes the node, so further pivots gain nothing
CLOSING_PRECISION = 2.0  # duals are rounded to this share of the margin: digits are bytes
OPEN_PRECISION = 0.24  # finer where the node stays open, since its duals drop units
FINER = 1 / 128  # one more byte for each dual, where the coarse ones will not do

# Handing a node to the lattice search
PATIENCE = 50  # nodes of a subtree, which is about what a reduction costs
MANY_COPIES = 4.0  # in the LP: with fewer, branching on units is as good
LONG_PASS = 200  # nodes, after which the lattice is worth a try at any number of copies
WORTH_REDUCING = 30  # nodes: if the lattice took fewer, it was called too early
FIRST_ALLOWANCE = 3000  # nodes of its first turn, in which most that it can solve are solved
FEW_ROWS, FEW_ROWS_ALLOWANCE = 3, 300  # there it succeeds sooner, or else wanders among near ties
ALLOWANCE_GROWTH = 3  # so that all earlier turns together cost half the last
UNITS_TURN = 0.2  # of the allowance, since the lattice is more often the better. At least LONG_PASS
THINNEST = 1e-10  # the least surplus that is assumed, since the rows are divided by it

# The lattice search
LOVASZ = 0.9  # LLL's δ: nearer to 1 costs swaps and gives no better splits
MOST_SWAPS = 20_000  # in floats LLL can cycle
REACH_MARGIN = 0.5  # copies added to a unit's reach, so that no column is endlessly long
SIDE_PRECISION = 0.5  # makes a side's dual about as coarse as a row's
STRIDES = (1.0, 0.25, 0.03)  # from the vertex to the middle, which may lie out of bounds
OUTSIDE_CORE = 2.0  # a unit with so few copies is thinner than any disjunction
LEAST_LOSS = 0.001  # keeps a child that loses nothing from making the product 0
THINNESS = 0.5  # merit grows as this power of the place in the basis: later is thinner
SPLIT_CLOSING_PRECISION = 0.4  # finer than on units, since more duals share the margin
SPLIT_OPEN_PRECISION = 0.02  # likewise
WORTH_DROPPING = 10  # columns: fewer do not pay for the step in the tree
SPLIT_PRUNING = 0.5  # as PRUNING; a portfolio of many copies spreads its loss more widely
CLEARLY_EMPTY = 1e-3  # of the surplus: far above the tableau's rounding
MOST_TROUBLES = 16  # LPs that lost their digits: more means that floats cannot resolve the node
MOST_TIES = 16  # portfolios that floats cannot tell from the caps: likewise
TABLEAU_FEASIBLE = 1e-8  # of the surplus, which is the tableau's unit
TABLEAU_PIVOT = 1e-9  # a smaller pivot would ruin the tableau
TABLEAU_CLEAR_MARGIN = 0.2  # as CLEAR_MARGIN, with room for the coarser duals
