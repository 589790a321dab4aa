# Writes r_spectra.json: R's periodograms and autoregressions of simulated series.
# Run in this folder: Rscript r_spectra.R
set.seed(1)
cases <- lapply(c(50, 61, 200), function(n) {
  x <- round(arima.sim(list(ar = c(0.5, -0.4)), n) + 0.01 * seq_len(n), 4)
  settings <- expand.grid(smooth = c(0, 3, 5, 7), detrend = c(FALSE, TRUE))
  spectra <- Map(function(smooth, detrend) {
    s <- spec.pgram(ts(x, deltat = 0.25), spans = if (smooth) smooth, taper = 0, fast = FALSE,
                    demean = TRUE, detrend = detrend, plot = FALSE)
    list(smooth = smooth, detrend = detrend, spec = s$spec)
  }, settings$smooth, settings$detrend)
  fit <- ar.yw(x, order.max = 10)
  list(
    x = as.numeric(x), step = 0.25, spectra = spectra,
    freq = spec.pgram(ts(x, deltat = 0.25), fast = FALSE, plot = FALSE)$freq,
    ar = I(fit$ar), ar_errors = I(sqrt(diag(fit$asy.var.coef))), variance = fit$var.pred,
    aic = unname(fit$aic), pacf = as.numeric(pacf(x, 10, plot = FALSE)$acf),
    residual_acf = as.numeric(acf(na.omit(fit$resid), 8, plot = FALSE)$acf)[-1]
  )
})
jsonlite::write_json(list(version = R.version.string, cases = cases), "r_spectra.json",
                     auto_unbox = TRUE, digits = I(12))
