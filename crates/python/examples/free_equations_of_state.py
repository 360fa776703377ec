"""Do the data want other equations of state? free_equations_of_state.py CEFFYL_FOLDER LVK_FILE"""

import math
import sys

import sagenet_rs
from sagenet_rs.likelihoods import BBN, LVK, PTA, Neff

PAPER = {
    "r": {"log_uniform": [1e-25, 1]},
    "n_t": {"uniform": [-1, 6]},
    "kappa10": {"log_uniform": [1e-7, 1e3]},
    "T_re": {"log_uniform": [1e-3, 1e7]},
    "DN_re": {"uniform": [0, 40]},
}
FREE = PAPER | {"w_stiff": {"uniform": [1 / 3, 1]}, "w_re": {"uniform": [-0.2, 1]}}

if len(sys.argv) != 3:
    sys.exit(__doc__)
data = [PTA(sys.argv[1]), LVK(sys.argv[2]), Neff(), BBN()]
paper, free = sagenet_rs.fit(data, PAPER), sagenet_rs.fit(data, FREE, engine="solver")
print(free)
error = math.hypot(free.ln_z_error, paper.ln_z_error)
print(f"ln B against the paper's model: {free.ln_z - paper.ln_z:.2f} +- {error:.2f}")
