import numpy as np
import pytest
from matplotlib import pyplot

import sagenet_rs
from sagenet_rs import likelihoods

AXES = ("T_re", 1e-2, 1e6, "log"), ("log10kappa10", -6, 2)


def test_a_maps_arrays_are_a_batchs():
    found = sagenet_rs.map(*AXES, "lisa", [likelihoods.Neff()], points=(9, 7), r=0.01, cr=1, plot=False)
    batch = sagenet_rs.solve(r=0.01, cr=1, T_re=found.x, log10kappa10=found.y[:, None])
    assert found.status.shape == (7, 9) and (found.status == batch.status).all() and not batch.ok.all()
    expected = batch.snr("lisa", marginalise=True)
    assert np.allclose(found.snr_marginalised["lisa"], expected, rtol=1e-4, atol=0, equal_nan=True)
    assert (found.allowed == (likelihoods.Neff()(batch) > -1.92)).all() and found.ax is None


def test_it_draws_on_the_users_axes_with_a_label_for_each_region():
    ax = pyplot.subplots()[1]
    data = [likelihoods.BBN(), likelihoods.BModes()]
    found = sagenet_rs.map(*AXES, ["lisa", "et"], data, points=12, r=0.01, cr=1, ax=ax)
    labels = [text.get_text() for text in ax.get_legend().get_texts()]
    assert found.ax is ax and ax.get_xscale() == "log" and ax.get_ylim() == pytest.approx((1e-6, 100))
    assert labels[:3] == ["LISA 4 yr", "ET 1 yr", "excluded at 95% by BBN"] and "nowhere" in labels[3]
    ax.figure.canvas.draw()


def test_faults_are_refused_and_a_star_import_keeps_pythons_map():
    for arguments, message in [
        ((("T_re", 1), AXES[1]), "write it like"),
        ((*AXES, "lisa", lambda batch: 0), "no 95% limit"),
        ((AXES[0], ("r", 0.1, 1)), "fixed too"),
    ]:
        with pytest.raises(sagenet_rs.ParameterError, match=message):
            sagenet_rs.map(*arguments, r=0.01)
    assert "map" not in sagenet_rs.__all__
