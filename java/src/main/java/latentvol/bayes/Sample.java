package latentvol.bayes;

import java.util.List;
import latentvol.bayes.Chart.Draw;

/**
 * What a sampler delivers.
 *
 * @param draws of equal weight; those of a Markov chain stand chain after chain
 * @param means of each free parameter on its natural scale, with {@code meanErrors}
 * @param effectiveSizes for each free parameter
 * @param rHats for each free parameter; NaN without chains
 */
record Sample(
    List<Draw> draws,
    double[] means,
    double[] meanErrors,
    double[] effectiveSizes,
    double[] rHats,
    double logMarginal,
    double logMarginalError) {}
