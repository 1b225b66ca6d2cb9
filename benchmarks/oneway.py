"""1,152 one-way ANOVAs of 144 people, beside a pingouin loop."""

import numpy as np
import pandas as pd
import pingouin
from measuring import best_seconds, verdict

from eegprofile.stats.oneway import oneway_anova

values, group = np.random.default_rng(0).normal(size=(144, 1152)), np.arange(144) % 8
tables = [pd.DataFrame({"value": column, "group": group}) for column in values.T]


def with_pingouin() -> list[float]:
    return [pingouin.anova(table, "value", "group")["p_unc"][0] for table in tables]


np.testing.assert_allclose(oneway_anova(values, group).p, with_pingouin())
ours = best_seconds(lambda: oneway_anova(values, group), 50)
verdict("1,152 one-way ANOVAs, pingouin", ours, best_seconds(with_pingouin, 2), 200)
