"""The fast substitution rests on a private kernel of SciPy. Its loss would change no number, only the speed."""

import numpy as np
import pytest
import scipy.sparse as sp
from scipy.sparse import _sparsetools

from crankscf.fem import triangular


def test_the_installed_scipy_substitutes_without_pyamgs_sweep(monkeypatch):
    monkeypatch.setattr(triangular, "sweep", lambda *_, **__: pytest.fail("the slow way was taken"))
    random = np.random.default_rng(3)
    upper = np.triu(random.normal(size=(40, 40)) * (random.random((40, 40)) < 0.2), 1)
    triangles, b = triangular.Triangles(sp.csr_array(upper)), random.normal(size=40)
    assert (np.eye(40) + upper.T) @ triangles.forward(b) == pytest.approx(b)
    assert (np.eye(40) + upper) @ triangles.backward(b) == pytest.approx(b)


def test_a_kernel_that_copies_its_input_or_is_gone_is_not_trusted(monkeypatch):
    def copying(*arguments, kernel=_sparsetools.csr_matvec):
        kernel(*arguments[:-2], arguments[-2].copy(), arguments[-1])

    monkeypatch.setattr(_sparsetools, "csr_matvec", copying)
    assert not triangular._kernel_substitutes()
    monkeypatch.delattr(_sparsetools, "csr_matvec")
    assert not triangular._kernel_substitutes()
