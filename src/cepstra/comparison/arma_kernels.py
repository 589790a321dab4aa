"""The exact Gaussian ARMA likelihood, its gradient and its maximisation, compiled.

The model is φ(B)(x - μ) = θ(B)ε, with φ(B) = 1 - φ₁B - … and θ(B) = 1 + θ₁B + …, and q ≤ 3.
All that the unobserved past adds to the series is a state u of r = max(p, q) values with
covariance σ²Ω. So ε = e - Hu, where e are the residuals from a zero past and H holds shifts of
the impulse response π of 1/θ(B). Integrating u out leaves

    -2 log L = n log 2πσ² + log|I + H'HΩ| + S/σ²,    S = min |e - Hu|² + u'Ω⁻¹u,

which takes one recursion over the data, and its gradient one more, backwards.

The kernels share a file because Numba's cache does not notice a change in another one.
"""

import math

import numpy as np
from numba import njit

from cepstra.core.arrays import Floats

kernel = njit(cache=True, nogil=True, error_model="numpy", fastmath={"contract"})
reduction = njit(cache=True, nogil=True, error_model="numpy", fastmath={"contract", "reassoc"})

MOST_MA = 3
WORK_ROWS = 6
NEGLIGIBLE = 1e-15
# Keeps AR roots off the unit circle, where Ω is infinite. MA roots may lie on it.
AR_LIMIT = 1 - 1e-8
MOST_STEPS = 200
LOOK_EVERY = 8  # Steps between checks that a response has died out, which cost more than a step.
# The line search: Wolfe's usual constants, the least share of a bracket that is kept, and a cap.
ARMIJO, CURVATURE, LEAST_CUT, MOST_LENGTHENINGS = 1e-4, 0.9, 0.1, 8
STALLED = 1e-4  # A failed line search that promised less than this is at the maximum.


@reduction
def _dot(a: Floats, b: Floats) -> float:
    """Over the length of `a`."""
    total = 0.0
    for t in range(len(a)):
        total += a[t] * b[t]
    return total


@kernel
def _subtract(target: Floats, factor: float, source: Floats) -> None:
    for t in range(len(target)):
        target[t] -= factor * source[t]


@kernel
def _solve(system: Floats, size: int) -> float:
    """Gauss-Jordan on [A | B] in place, leaving A⁻¹B in B. Returns the determinant."""
    determinant, width = 1.0, system.shape[1]
    for c in range(size):
        best = c
        for i in range(c + 1, size):
            if abs(system[i, c]) > abs(system[best, c]):
                best = i
        pivot = system[best, c]
        determinant *= pivot if best == c else -pivot
        scale = 1 / pivot
        for j in range(c, width):
            value = system[best, j] * scale
            system[best, j] = system[c, j]
            system[c, j] = value
        for i in range(size):
            if i != c:
                factor = system[i, c]
                for j in range(c + 1, width):
                    system[i, j] -= factor * system[c, j]
    return determinant


@kernel
def _state_covariance(phi: Floats, source: Floats, r: int) -> None:
    """Replace a symmetric C by the Ω that solves Ω = TΩT' + C, for the companion matrix T of φ.

    Ω[i, j] - Ω[i+1, j+1] depends on Ω's first row alone, which leaves r equations for that row.
    """
    system = np.zeros((r, r + 1))
    for lag in range(r):
        system[lag, lag] = 1
        for i in range(r - lag):
            j = i + lag
            system[lag, r] += source[i, j]
            system[lag, 0] -= phi[i] * phi[j]
            if j + 1 < r:
                system[lag, j + 1] -= phi[i]
            if i + 1 < r:
                system[lag, i + 1] -= phi[j]
    _solve(system, r)
    for i in range(r - 1, -1, -1):
        for j in range(r - 1, i - 1, -1):
            value = source[i, j] + phi[i] * phi[j] * system[0, r]
            if j + 1 < r:
                value += source[i + 1, j + 1] + phi[i] * system[j + 1, r]
            if i + 1 < r:
                value += phi[j] * system[i + 1, r]
            source[i, j] = source[j, i] = value


@kernel
def _invert_ma(values: Floats, theta: Floats, backwards: bool, out: Floats) -> None:
    t1, t2, t3 = theta[0], theta[1], theta[2]
    a = b = c = 0.0
    last = len(values) - 1
    for step in range(len(values)):
        t = np.uint64(last - step if backwards else step)
        a, b, c = values[t] - t3 * c - t2 * b - t1 * a, a, b
        out[t] = a


@kernel
def _impulses(theta: Floats, once: Floats, twice: Floats, total: Floats) -> int:
    """The responses of 1/θ and 1/θ² until they die out, and that of 1/θ to a constant."""
    t1, t2, t3 = theta[0], theta[1], theta[2]
    a, b, c, d, e, f, running = 1.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0
    for t in range(len(once)):
        running += a
        once[t], twice[t], total[t] = a, d, running
        a, b, c = -t3 * c - t2 * b - t1 * a, a, b
        d, e, f = a - t3 * f - t2 * e - t1 * d, d, e
        if (t + 1) % LOOK_EVERY == 0 and abs(d) + abs(e) + abs(f) < NEGLIGIBLE:
            total[t:] = running
            return t + 1
    return len(once)


@kernel
def _shifted(a: Floats, i: int, b: Floats, j: int, live: int) -> float:
    """Σ a[t - i] b[t - j] over the series, where both die out after `live` values."""
    start, end = max(i, j), min(len(a), live + min(i, j))
    return _dot(a[start - i : max(end, start) - i], b[start - j :])


@kernel
def likelihood(
    x: Floats, beta: Floats, p: int, fit_mean: bool, work: Floats, gradient: Floats
) -> tuple[float, float, float]:
    """For β = (φ, θ), return S, log|I + H'HΩ| and μ, which is zero unless fitted.

    `gradient` receives that of (n log S + log|I + H'HΩ|) / 2. `work` is (WORK_ROWS, n).
    """
    n, q = len(x), len(beta) - p
    r = max(p, q, 1)
    e, ones, once, twice, total, adjoint = work[0], work[1], work[2], work[3], work[4], work[5]
    small = np.zeros((5, max(r, MOST_MA)))
    phi, theta, gain, state, pull = small[0], small[1], small[2], small[3], small[4]
    for j in range(p):
        phi[j] = gain[j] = beta[j]
    for j in range(q):
        theta[j] = beta[p + j]
        gain[j] += theta[j]

    # Residuals from a zero past, of the series and of a constant.
    live = _impulses(theta, once, twice, total)
    for t in range(n):
        e[t], ones[t] = x[t], total[t]
    for j in range(p):
        _subtract(e[j + 1 :], phi[j], x)
        _subtract(ones[j + 1 :], phi[j], total)
    if q:
        _invert_ma(e, theta, False, e)

    # Solve (I + H'HΩ) Z = [H'H | H'e | H'ones | I].
    squares = np.zeros((3, r, r))
    omega, spread, change = squares[0], squares[1], squares[2]
    system = np.zeros((r, 3 * r + 2))
    for i in range(r):
        for j in range(i + 1):
            omega[i, j] = omega[j, i] = gain[i] * gain[j]
            system[i, r + j] = system[j, r + i] = _shifted(once, i, once, j, live)
        system[i, 2 * r] = _dot(e[i : i + live], once)
        system[i, 2 * r + 1] = pull[i] = _dot(ones[i : i + live], once)
    _state_covariance(phi, omega, r)
    for i in range(r):
        system[i, i] = system[i, 2 * r + 2 + i] = 1
        for j in range(r):
            for k in range(r):
                system[i, j] += system[i, r + k] * omega[k, j]
    determinant = _solve(system, r)

    # The best mean and state, and the residuals that they leave.
    mean = 0.0
    if fit_mean:
        top, bottom = _dot(ones, e), _dot(ones, ones)
        for i in range(r):
            for j in range(r):
                top -= pull[i] * omega[i, j] * system[j, 2 * r]
                bottom -= pull[i] * omega[i, j] * system[j, 2 * r + 1]
        mean = top / bottom
        _subtract(e, mean, ones)
    for i in range(r):
        pull[i] = system[i, 2 * r] - mean * system[i, 2 * r + 1]
    for i in range(r):
        state[i] = _dot(omega[i], pull)
        _subtract(e[i : i + live], state[i], once)
    squares_sum = _dot(e, e) + _dot(state, pull)

    # The gradient through the residuals, with the mean and the state held at their optimum.
    weight = n / squares_sum
    _invert_ma(e, theta, True, adjoint)
    for t in range(n):
        ones[t] = x[t] - mean
    for j in range(p):
        gradient[j] = -weight * _dot(adjoint[j + 1 :], ones)
    for j in range(q):
        gradient[p + j] = -weight * _dot(adjoint[j + 1 :], e)

    # Through H'H, whose derivative holds the response of 1/θ².
    for i in range(r):
        for j in range(r):
            for k in range(r):
                spread[i, j] += omega[i, k] * system[k, 2 * r + 2 + j]
        for shift in range(1, r + q if q else 0):
            product = _shifted(once, i, twice, shift, live)
            for m in range(max(0, shift - r), min(q, shift)):
                gradient[p + m] -= spread[i, shift - m - 1] * product

    # Through Ω, whose derivative solves the same equation with another source.
    for m in range(r):
        for with_phi in range(1 if m >= q else 0, 2 if m < p else 1):
            change[:] = 0
            for j in range(r):
                value = gain[j]
                if with_phi:
                    value += phi[j] * omega[0, 0] + (omega[0, j + 1] if j + 1 < r else 0.0)
                change[m, j] += value
                change[j, m] += value
            _state_covariance(phi, change, r)
            slope = 0.0
            for i in range(r):
                for j in range(r):
                    slope += change[i, j] * (system[i, r + j] - weight * pull[i] * pull[j])
            gradient[m if with_phi else p + m] += slope / 2
    return squares_sum, math.log(determinant) if determinant > 0 else math.nan, mean


@kernel
def coefficients(angles: Floats, p: int, beta: Floats, jacobian: Floats) -> None:
    """β and dβ/d(angle), where each polynomial's partial autocorrelations are sin(angle).

    Any angles give a stationary and invertible model, and each has a variance near 1/n.
    """
    jacobian[:] = 0
    for m in range(len(angles)):
        first, sign, limit = (0, -1.0, AR_LIMIT) if m < p else (p, 1.0, 1.0)
        partial, slope = limit * math.sin(angles[m]), limit * math.cos(angles[m])
        factor = sign * partial
        for i in range(first, (first + m + 1) // 2):
            j = first + m - 1 - i
            jacobian[i, m], jacobian[j, m] = sign * slope * beta[j], sign * slope * beta[i]
            beta[i], beta[j] = beta[i] + factor * beta[j], beta[j] + factor * beta[i]
            for c in range(first, m):
                low, high = jacobian[i, c], jacobian[j, c]
                jacobian[i, c], jacobian[j, c] = low + factor * high, high + factor * low
        beta[m], jacobian[m, m] = partial, slope


@kernel
def maximise(x: Floats, angles: Floats, p: int, tolerance: float) -> tuple[float, bool]:
    """BFGS from `angles`, in place, until a step promises less than `tolerance`.

    Returns the log likelihood at the best mean and variance, and whether it converged.
    """
    n, k = len(x), len(angles)
    work, vectors, matrices = np.empty((WORK_ROWS, n)), np.zeros((7, k)), np.zeros((2, k, k))
    beta, raw, slope, trial = vectors[0], vectors[1], vectors[2], vectors[3]
    new_slope, direction, curved = vectors[4], vectors[5], vectors[6]
    jacobian, inverse = matrices[0], matrices[1]
    for i in range(k):
        inverse[i, i] = 1 / n
    value, descent = math.inf, 0.0
    fit_mean = bool(n)  # A literal True would make Numba compile the likelihood a second time.
    for iteration in range(MOST_STEPS):
        # A weak Wolfe search. The first iteration has no direction, and only takes the value.
        step, low, high, accepted = 1.0, 0.0, math.inf, False
        for attempt in range(25):
            for i in range(k):
                trial[i] = angles[i] + step * direction[i]
            coefficients(trial, p, beta, jacobian)
            squares, log_determinant, _ = likelihood(x, beta, p, fit_mean, work, raw)
            found = (n * (math.log(2 * math.pi * squares / n) + 1) + log_determinant) / 2
            for i in range(k):
                new_slope[i] = 0
                for j in range(k):
                    new_slope[i] += raw[j] * jacobian[j, i]
            if not (math.isfinite(found) and found <= value + ARMIJO * step * descent):
                high, share = step, -descent * step / (2 * (found - value - descent * step))
                step = low + (high - low) * (min(share, 0.5) if share > LEAST_CUT else LEAST_CUT)
            elif _dot(new_slope, direction) < CURVATURE * descent and attempt < MOST_LENGTHENINGS:
                low, step = step, min(4 * step, (step + high) / 2)
            else:
                accepted = True
                break
        if not accepted:
            return -value, iteration > 0 and -descent < STALLED
        value = found
        for i in range(k):
            angles[i], direction[i] = trial[i], step * direction[i]
            slope[i], raw[i] = new_slope[i], new_slope[i] - slope[i]
        bend = _dot(direction, raw)
        if bend > 0:
            for i in range(k):
                curved[i] = _dot(inverse[i], raw) / bend
            stretch = (1 + _dot(curved, raw)) / bend
            for i in range(k):
                _subtract(inverse[i], curved[i] - stretch * direction[i], direction)
                _subtract(inverse[i], direction[i], curved)
        for i in range(k):
            direction[i] = -_dot(inverse[i], slope)
        descent = _dot(direction, slope)
        if -descent <= 2 * tolerance:
            return -value, True
    return -value, False
