"""CatBoost at its defaults, a day ahead over a stream's last days. It prints the RMSE of four ways to use it.

usage: day_ahead.py STREAM.csv DAYS SEED
"""
import sys

import numpy as np
import pandas as pd
from catboost import CatBoostRegressor

HOURS = 24

# All are known a day ahead.
LAGS = [24, 25, 48, 72, 96, 120, 144, 168, 336, 504]

rows = pd.read_csv(sys.argv[1])
days, seed = int(sys.argv[2]), int(sys.argv[3])
inputs, target = rows.iloc[:, :-1], rows.iloc[:, -1]
with_lags = inputs.assign(**{f"lag {lag}": target.shift(lag) for lag in LAGS})
first = len(rows) - days * HOURS


def forecast(table, start, end):
    model = CatBoostRegressor(verbose=0, random_seed=seed, allow_writing_files=False)
    return model.fit(table[:start], target[:start]).predict(table[start:end])


for table in (inputs, with_lags):
    once = forecast(table, first, len(rows))
    daily = np.concatenate([forecast(table, start, start + HOURS) for start in range(first, len(rows), HOURS)])
    for forecasts in (once, daily):
        print(np.sqrt(np.mean((forecasts - target[first:]) ** 2)))
