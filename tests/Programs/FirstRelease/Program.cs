using EvoExperts;
using EvoExperts.Evolution;
using EvoExperts.Samples;

using var cancellation = new CancellationTokenSource();
Console.CancelKeyPress += (_, key) =>
{
    key.Cancel = true;
    cancellation.Cancel();
};

SearchResult result = Search.Run(
    new SearchOptions { CustomTask = new Thermostat(), Generations = 20 },
    new Progress<SearchProgress>(progress =>
        Console.WriteLine($"generation {progress.Generation}: fitness {progress.BestFitness:g3}")
    ),
    cancellation.Token
);

Console.WriteLine($"The champion has {result.Champion.ParameterCount} parameters, and the run is in {result.Folder}.");
Console.WriteLine($"On a hot, sunny day it predicts {result.Model.Predict(0.8, 0.5)[0]:0.00}; the truth is 1.60.");
