"""The compiled checker, which confirms a proof or leaves it to the plain one.

It can only confirm. Whatever it does not confirm goes to the plain checker, which decides and words
the message. So the two give one verdict, provided that it never confirms too much. Every index is
tested, and its memory has a fixed size.

Start with checker.py, the Python side, which passes its numbers through encoding.py. The compiled
side starts in replay.py, and follows plain/replay.py step for step. memory.py describes the
arguments that its functions share. blocks.py stands apart: it confirms many answers on a convex
hull at once, in NumPy.

It leaves these to the plain checker, which is about a hundred times slower:

- trees with cuts, with 8,192 open branches, or with a branch of 2⁵² copies;
- amounts beyond 2¹⁹⁰, more than 160 rows, or more than 524,288 covered units;
- factors of a row more than about 2²⁷⁰ apart, or duals more than about 2⁵⁰⁰ apart.

Why it confirms nothing false. In the terms of docs/certificates/trees.md, each node keeps the
residuals and limits exactly. For the rest it keeps this true, up to one positive factor on the
surplus and the reduced costs: either the plain checker's node is impossible, or our surplus is no
smaller, and each of its live units is live here with no less upper bound and no greater reduced
cost. Each step is monotone in just these directions. So a node that is impossible or empty here is
so for the plain checker too.

Let u = 2⁻⁵³, and let T be the most terms in a row.

- Inputs. A float entry is a sum of terms of one sign, so it is within (T + 4)u of the truth,
  relatively; a row of mixed sign is kept as two such sums. A residual is rounded afresh from the
  exact one, and is within 3u. A dual is within 2u. Clipping takes the larger of two such numbers,
  which is no worse.
- Range. Rows and duals are scaled by powers of two. Entries are 0 or within 2^±300, and duals
  between 2⁻⁵⁶⁰ and 1, so nothing overflows or underflows. A residual too small for that counts as
  ±2⁻²⁹⁹, whichever is worse for the proof, and its sign is always read from the integer.
- Pricing. With K duals, a reduced cost has at most 2K terms, and each reaches the sum with a
  relative error below (T + 2K + 12)u. Each term is first moved downwards by twice that share of its
  size. The terms of the surplus are moved upwards alike, and so is the sum of profits.
- Branches. S - k·reduced cost is computed with S enlarged and the product reduced by 4u. An upper
  bound is the floor of a quotient that is enlarged by twice its error. Where that could be one too
  many, integers decide.

Caution alone could fail on an honest tree. So a step is priced again in integers if it is a leaf
that floats leave open, or if the surplus or its distance from a reduced cost is below 2⁻⁴⁰ of the
amounts that cancel in it. A tree that still fails is replayed once more with every step so priced.
The limit on words is held against an overestimate.

A single unit is compared with the caps in the same floats, and in integers unless it clearly
exceeds one. That no unit profits is the same check, on the one row that the duals combine.
"""
