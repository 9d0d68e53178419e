"""CatBoost's 5% and 95% quantiles at its defaults, by two models and by one. For each it prints the interval score and the coverage.

usage: quantiles.py TRAIN.csv TEST.csv SEED
"""
import sys

import numpy as np
import pandas as pd
from catboost import CatBoostRegressor

OUTSIDE = 0.1

train, test = pd.read_csv(sys.argv[1]), pd.read_csv(sys.argv[2])
truth = test.iloc[:, -1].to_numpy()


def predict(loss):
    model = CatBoostRegressor(loss_function=loss, verbose=0, random_seed=int(sys.argv[3]), allow_writing_files=False)
    return model.fit(train.iloc[:, :-1], train.iloc[:, -1]).predict(test.iloc[:, :-1])


apart = predict("Quantile:alpha=0.05"), predict("Quantile:alpha=0.95")
for lower, upper in (apart, predict("MultiQuantile:alpha=0.05,0.95").T):
    misses = np.maximum(0, lower - truth) + np.maximum(0, truth - upper)
    print(np.mean(upper - lower + 2 / OUTSIDE * misses), np.mean(misses == 0))
