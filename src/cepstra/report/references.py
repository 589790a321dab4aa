"""The sources that a methods paragraph may cite, by the words that cite them."""

_SOURCES = {
    "Beran 1994": "Beran, J. (1994). Statistics for Long-Memory Processes. Chapman and Hall.",
    "Bloomfield 1973": "Bloomfield, P. (1973). An exponential model for the spectrum of a scalar "
    "time series. Biometrika 60, 217–226.",
    "Caiado et al. 2012": "Caiado, J., Crato, N. and Peña, D. (2012). Tests for comparing time "
    "series of unequal lengths. Journal of Statistical Computation and Simulation 82, 1715–1725.",
    "Hamed and Rao 1998": "Hamed, K. H. and Rao, A. R. (1998). A modified Mann-Kendall trend test "
    "for autocorrelated data. Journal of Hydrology.",
    "Hirsch and Slack 1984": "Hirsch, R. M. and Slack, J. R. (1984). A nonparametric trend test "
    "for seasonal data with serial dependence. Water Resources Research.",
    "Liao 2005": "Liao, T. W. (2005). Clustering of time series data: a survey. Pattern "
    "Recognition 38, 1857–1874.",
    "Lyubchich and Gel 2016": "Lyubchich, V. and Gel, Y. R. (2016). A local factor nonparametric "
    "test for trend synchronism in multiple time series. Journal of Multivariate Analysis 150.",
    "Macnaughton-Smith et al. 1964": "Macnaughton-Smith, P., Williams, W. T., Dale, M. B. and "
    "Mockett, L. G. (1964). Dissimilarity analysis: a new technique of hierarchical sub-division. "
    "Nature 202, 1034–1035.",
    "Savvides 2008": "Savvides, A. (2008). Comparison and Clustering of Several Spectral "
    "Densities. PhD thesis, University of Cyprus.",
    "Sen 1968": "Sen, P. K. (1968). Estimates of the regression coefficient based on Kendall's "
    "tau. Journal of the American Statistical Association.",
    "Thomson 1982": "Thomson, D. J. (1982). Spectrum estimation and harmonic analysis. "
    "Proceedings of the IEEE 70.",
    "Scargle 1982": "Scargle, J. D. (1982). Studies in astronomical time series analysis. II. "
    "Statistical aspects of spectral analysis of unevenly spaced data. Astrophysical Journal 263.",
    "Baluev 2008": "Baluev, R. V. (2008). Assessing the statistical significance of periodogram "
    "peaks. Monthly Notices of the Royal Astronomical Society 385.",
}


def references_in(paragraph: str) -> list[str]:
    return [source for citation, source in _SOURCES.items() if citation in paragraph]
