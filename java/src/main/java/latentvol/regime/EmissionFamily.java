package latentvol.regime;

import latentvol.optim.Transform;

/** The emissions of one kind that a search may try on one panel. */
public interface EmissionFamily extends Transform {
  Emissions at(double[] values);

  /** Emissions that are the same in every state, and fit the panel as a whole. */
  Emissions pooled();
}
