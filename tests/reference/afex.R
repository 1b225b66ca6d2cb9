# Writes afex_data.csv and afex_results.csv. Made with afex 1.2.1. Run in this folder: Rscript afex.R
suppressPackageStartupMessages(library(afex))
set.seed(1989)

designs <- list(
  "2x2x2x8" = list(people = 12, levels = c(2, 2, 2, 8)),    # 63 contrasts in all
  "3x4x5" = list(people = 26, levels = c(3, 4, 5)),
  "3x4x5 few" = list(people = 7, levels = c(3, 4, 5))       # up to 24 contrasts in one effect
)

simulate <- function(design) {
  cells <- prod(design$levels)
  mixing <- matrix(rnorm(cells^2), cells) * rexp(cells)     # far from spherical
  noise <- matrix(rnorm(design$people * cells), design$people) %*% mixing
  round(sweep(noise, 2, rnorm(cells, sd = 4), "+") + rnorm(design$people, sd = 5), 1)
}

analyse <- function(values, levels) {
  factors <- letters[seq_along(levels)]
  grid <- expand.grid(c(list(seq_len(nrow(values))), lapply(levels, function(k) paste0("L", 1:k))))
  long <- cbind(setNames(grid, c("subject", factors)), value = as.vector(values))
  fit <- aov_ez("subject", "value", long, within = factors)
  table <- function(...) suppressWarnings(anova(fit, ...))
  gg <- table(correction = "GG", es = "ges")
  hf <- table(correction = "HF", es = "pes")
  plain <- table(correction = "none")
  mauchly <- unclass(suppressWarnings(summary(fit))$sphericity.tests)
  row <- match(rownames(gg), rownames(mauchly))
  # afex leaves an effect uncorrected if it has as many contrasts as people; base R does not.
  scatter <- SSD(fit$lm)
  base <- sapply(fit$Anova$P[rownames(gg)], function(P) stats:::sphericity(scatter, T = t(P))$GG.eps)
  data.frame(
    effect = rownames(gg), F = gg$F, df1 = plain$`num Df`, df2 = plain$`den Df`,
    epsilon_gg = gg$`num Df` / plain$`num Df`, p = gg$`Pr(>F)`, p_uncorrected = plain$`Pr(>F)`,
    epsilon_hf = hf$`num Df` / plain$`num Df`, p_hf = hf$`Pr(>F)`,
    mauchly_w = mauchly[row, 1], mauchly_p = mauchly[row, 2],
    eta2_partial = hf$pes, eta2_generalised = gg$ges, epsilon_base_r = base
  )
}

data <- lapply(designs, simulate)
results <- Map(function(name) {
  cbind(design = name, analyse(data[[name]], designs[[name]]$levels))
}, names(designs))
write.csv(do.call(rbind, results), "afex_results.csv", row.names = FALSE, na = "", quote = FALSE)
# One line a person: the design, then the cells with the first factor changing fastest.
writeLines(unlist(Map(function(name) {
  paste(name, apply(data[[name]], 1, paste, collapse = ","), sep = ",")
}, names(designs))), "afex_data.csv")
