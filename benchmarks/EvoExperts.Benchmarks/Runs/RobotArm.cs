using System.Numerics;

namespace EvoExperts.Benchmarks;

/// <summary>
/// A synthetic table with much to learn and little noise: from the angles of an arm's eight joints, how far its tip is from a point.
/// </summary>
internal static class RobotArm
{
    private const double Noise = 0.001;
    private const int Joints = 8;
    private const float LinkLength = 1f / Joints;

    private static readonly Vector3 Point = new(0.1f, 0.1f, 0.1f);
    private static readonly Vector3[] Axes = [Vector3.UnitZ, Vector3.UnitY];

    public static string Csv(int rows, int seed)
    {
        var random = new SeededRandom(seed);
        IEnumerable<string> names = Enumerable.Range(1, Joints).Select(joint => $"angle{joint}").Append("distance");
        IEnumerable<string> lines = Enumerable.Range(0, rows).Select(_ => Row(random));
        return string.Join('\n', lines.Prepend(string.Join(',', names)));
    }

    private static string Row(SeededRandom random)
    {
        // Each joint turns up to a right angle either way.
        float[] angles = [.. Enumerable.Range(0, Joints).Select(_ => (float)((random.NextDouble() - 0.5) * Math.PI))];
        double distance = Vector3.Distance(TipAt(angles), Point) + (Noise * random.NextNormal());
        return $"{string.Join(',', angles)},{(float)distance}";
    }

    private static Vector3 TipAt(float[] angles)
    {
        Vector3 tip = Vector3.Zero;
        Quaternion heading = Quaternion.Identity;
        for (int joint = 0; joint < Joints; joint++)
        {
            heading *= Quaternion.CreateFromAxisAngle(Axes[joint % Axes.Length], angles[joint]);
            tip += Vector3.Transform(LinkLength * Vector3.UnitX, heading);
        }

        return tip;
    }
}
