"""The works that a report's paragraph on the method may cite."""

_EJOR = "European Journal of Operational Research"
_AUCKLAND = "Technical report, Department of Engineering Science, The University of Auckland."

ANDERSEN_PETERSEN = (
    "Andersen, P. and Petersen, N. C. (1993). A procedure for ranking efficient units in data "
    "envelopment analysis. Management Science 39(10), 1261–1264."
)
BANKER_CHANG = (
    "Banker, R. D. and Chang, H. (2006). The super-efficiency procedure for outlier "
    f"identification, not for ranking efficient units. {_EJOR} 175(2), 1311–1320."
)
BANKER_CHARNES_COOPER = (
    "Banker, R. D., Charnes, A. and Cooper, W. W. (1984). Some models for estimating technical and "
    "scale inefficiencies in data envelopment analysis. Management Science 30(9), 1078–1092."
)
BANKER_MOREY = (
    "Banker, R. D. and Morey, R. C. (1986). Efficiency analysis for exogenously fixed inputs and "
    "outputs. Operations Research 34(4), 513–521."
)
BOGETOFT_WANG = (
    "Bogetoft and Wang (2005). Estimating the potential gains from mergers. Journal of "
    "Productivity Analysis 23, 145–171."
)
CHAMBERS_CHUNG_FARE = (
    "Chambers, R. G., Chung, Y. and Färe, R. (1996). Benefit and distance functions. Journal of "
    "Economic Theory 70(2), 407–419."
)
CHARNES_COOPER_RHODES = (
    "Charnes, A., Cooper, W. W. and Rhodes, E. (1978). Measuring the efficiency of decision making "
    f"units. {_EJOR} 2(6), 429–444."
)
CHUNG_FARE_GROSSKOPF = (
    "Chung, Y. H., Färe, R. and Grosskopf, S. (1997). Productivity and undesirable outputs: a "
    "directional distance function approach. Journal of Environmental Management 51(3), 229–240."
)
DEPRINS_SIMAR_TULKENS = (
    "Deprins, D., Simar, L. and Tulkens, H. (1984). Measuring labor-efficiency in post offices. In "
    "Marchand, M., Pestieau, P. and Tulkens, H. (eds.), The Performance of Public Enterprises, "
    "243–267. North-Holland, Amsterdam."
)
EHRGOTT_TIND = (
    "Ehrgott, M. and Tind, J. (2007). Column generation with free replicability in DEA. "
    + _AUCKLAND
)
EHRGOTT_TIND_MULTICRITERIA = (
    "Ehrgott, M. and Tind, J. (2007). Column generation in integer programming with applications "
    "in multicriteria optimization. Manuscript, 26 March."
)
FARE_ET_AL = (
    "Färe, R., Grosskopf, S., Norris, M. and Zhang, Z. (1994). Productivity growth, technical "
    "progress, and efficiency change in industrialized countries. American Economic Review 84(1), "
    "66–83."
)
FARE_GROSSKOPF_LOVELL = (
    "Färe, R., Grosskopf, S. and Lovell, C. A. K. (1985). The Measurement of Efficiency of "
    "Production. Kluwer-Nijhoff, Boston."
)
FARRELL = (
    "Farrell, M. J. (1957). The measurement of productive efficiency. Journal of the Royal "
    "Statistical Society, Series A, 120(3), 253–290."
)
JEONG_SIMAR = (
    "Jeong, S.-O. and Simar, L. (2006). Linearly interpolated FDH efficiency score for nonconvex "
    "frontiers. Journal of Multivariate Analysis 97(10), 2141–2161."
)
KERSTENS_VAN_DE_WOESTYNE = (
    "Kerstens, K. and Van de Woestyne, I. (2011). Negative data in DEA: a simple proportional "
    "distance function approach. Journal of the Operational Research Society 62(7), 1413–1419."
)
KRUSKAL_WALLIS = (
    "Kruskal, W. H. and Wallis, W. A. (1952). Use of ranks in one-criterion variance analysis. "
    "Journal of the American Statistical Association 47(260), 583–621."
)
ODONNELL_RAO_BATTESE = (
    "O'Donnell, C. J., Rao, D. S. P. and Battese, G. E. (2008). Metafrontier frameworks for the "
    "study of firm-level efficiencies and technology ratios. Empirical Economics 34(2), 231–255."
)
OLESEN_PETERSEN_PODINOVSKI = (
    "Olesen, O. B., Petersen, N. C. and Podinovski, V. V. (2015). Efficiency analysis with ratio "
    f"measures. {_EJOR} 245(2), 446–462."
)
PASTOR_LOVELL = (
    "Pastor, J. T. and Lovell, C. A. K. (2005). A global Malmquist productivity index. Economics "
    "Letters 88(2), 266–271."
)
SEIFORD_THRALL = (
    "Seiford, L. M. and Thrall, R. M. (1990). Recent developments in DEA: the mathematical "
    "programming approach to frontier analysis. Journal of Econometrics 46(1–2), 7–38."
)
SIMAR_WILSON_1998 = (
    "Simar, L. and Wilson, P. W. (1998). Sensitivity analysis of efficiency scores: how to "
    "bootstrap in nonparametric frontier models. Management Science 44(1), 49–61."
)
SIMAR_WILSON_1999 = (
    "Simar, L. and Wilson, P. W. (1999). Estimating and bootstrapping Malmquist indices. "
    f"{_EJOR} 115(3), 459–471."
)
SIMAR_WILSON_2002 = (
    "Simar, L. and Wilson, P. W. (2002). Non-parametric tests of returns to scale. "
    f"{_EJOR} 139(1), 115–132."
)
SIMAR_WILSON_2007 = (
    "Simar, L. and Wilson, P. W. (2007). Estimation and inference in two-stage, semi-parametric "
    "models of production processes. Journal of Econometrics 136(1), 31–64."
)
THOMPSON_ET_AL = (
    "Thompson, R. G., Singleton, F. D., Thrall, R. M. and Smith, B. A. (1986). Comparative site "
    "evaluations for locating a high-energy physics lab in Texas. Interfaces 16(6), 35–49."
)
TOBIN = (
    "Tobin, J. (1958). Estimation of relationships for limited dependent variables. Econometrica "
    "26(1), 24–36."
)
TONE = (
    "Tone, K. (2001). A slacks-based measure of efficiency in data envelopment analysis. "
    f"{_EJOR} 130(3), 498–509."
)
TONE_SUPER = (
    "Tone, K. (2002). A slacks-based measure of super-efficiency in data envelopment analysis. "
    f"{_EJOR} 143(1), 32–41."
)
TULKENS = (
    "Tulkens, H. (1993). On FDH efficiency analysis: some methodological issues and applications "
    "to retail banking, courts, and urban transit. Journal of Productivity Analysis 4, 183–210."
)
TULKENS_VANDEN_EECKAUT = (
    "Tulkens, H. and Vanden Eeckaut, P. (1995). Non-parametric efficiency, progress and regress "
    f"measures for panel data: methodological aspects. {_EJOR} 80(3), 474–499."
)
