using System.Runtime.InteropServices;
using EvoExperts.Data;

namespace EvoExperts.Benchmarks;

/// <summary>One training of LightGBM, through its C interface.</summary>
internal sealed partial class Booster : IDisposable
{
    private const string Library = "lib_lightgbm";
    private const int Float32 = 0;
    private const int Float64 = 1;
    private const int RowMajor = 1;
    private const int FirstValidationSet = 1;

    private readonly nint training;
    private readonly nint validation;
    private readonly nint booster;

    public Booster(RawTable learned, RawTable? watched, string settings)
    {
        training = DatasetOf(learned, settings, reference: 0);
        Check(LGBM_BoosterCreate(training, settings, out booster));
        if (watched is null)
            return;

        validation = DatasetOf(watched, settings, training);
        Check(LGBM_BoosterAddValidData(booster, validation));
    }

    /// <summary>On the watched rows.</summary>
    public double Loss
    {
        get
        {
            Check(LGBM_BoosterGetEval(booster, FirstValidationSet, out _, out double loss));
            return loss;
        }
    }

    public void Grow() => Check(LGBM_BoosterUpdateOneIter(booster, out _));

    public double[][] Predict(RawTable rows, int outputs)
    {
        double[] answers = new double[rows.Rows * outputs];
        Check(
            LGBM_BoosterPredictForMat(
                booster,
                Matrix(rows),
                Float64,
                rows.Rows,
                rows.Inputs.Length,
                RowMajor,
                predictType: 0,
                firstRound: 0,
                rounds: 0,
                "",
                out _,
                answers
            )
        );
        return [.. answers.Chunk(outputs)];
    }

    public void Dispose()
    {
        Check(LGBM_BoosterFree(booster));
        Check(LGBM_DatasetFree(training));
        if (validation != 0)
            Check(LGBM_DatasetFree(validation));
    }

    private static double[] Matrix(RawTable rows) =>
        [.. Enumerable.Range(0, rows.Rows).SelectMany(row => rows.Inputs.Select(column => column[row]))];

    private static nint DatasetOf(RawTable rows, string settings, nint reference)
    {
        Check(
            LGBM_DatasetCreateFromMat(
                Matrix(rows),
                Float64,
                rows.Rows,
                rows.Inputs.Length,
                RowMajor,
                settings,
                reference,
                out nint set
            )
        );
        Check(
            LGBM_DatasetSetField(
                set,
                "label",
                Array.ConvertAll(rows.Targets[0], target => (float)target),
                rows.Rows,
                Float32
            )
        );
        return set;
    }

    private static void Check(int code)
    {
        if (code != 0)
            throw new InvalidOperationException(Marshal.PtrToStringUTF8(LGBM_GetLastError()));
    }

    [LibraryImport(Library)]
    private static partial nint LGBM_GetLastError();

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int LGBM_DatasetCreateFromMat(
        ReadOnlySpan<double> values,
        int type,
        int rows,
        int columns,
        int isRowMajor,
        string settings,
        nint reference,
        out nint set
    );

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int LGBM_DatasetSetField(
        nint set,
        string name,
        ReadOnlySpan<float> values,
        int count,
        int type
    );

    [LibraryImport(Library)]
    private static partial int LGBM_DatasetFree(nint set);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int LGBM_BoosterCreate(nint set, string settings, out nint booster);

    [LibraryImport(Library)]
    private static partial int LGBM_BoosterAddValidData(nint booster, nint set);

    [LibraryImport(Library)]
    private static partial int LGBM_BoosterUpdateOneIter(nint booster, out int isFinished);

    [LibraryImport(Library)]
    private static partial int LGBM_BoosterGetEval(nint booster, int set, out int count, out double onlyMetric);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int LGBM_BoosterPredictForMat(
        nint booster,
        ReadOnlySpan<double> values,
        int type,
        int rows,
        int columns,
        int isRowMajor,
        int predictType,
        int firstRound,
        int rounds,
        string settings,
        out long count,
        Span<double> answers
    );

    [LibraryImport(Library)]
    private static partial int LGBM_BoosterFree(nint booster);
}
