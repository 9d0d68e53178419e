using EvoExperts.Models;
using Newtonsoft.Json;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Cli;

internal sealed class ActVerb : Verb
{
    private const string Help =
        "Let a policy act: it answers each line {\"observation\": [...], \"first\": true|false} with {\"action\": ...}.";

    private readonly Func<string> source;

    public ActVerb()
        : base("act", Help)
    {
        source = Argument("RUN|MODEL", "A run of a control task, or its model file.");
    }

    protected override int Execute()
    {
        Model model = PredictVerb.LoadModel(source(), Terminal);
        if (!model.Encoder.Schema.IsPolicy)
            throw new InputException(
                $"{source()}: it is no policy, since it did not learn a control task. Use predict."
            );

        for (int number = 1; Terminal.Input.ReadLine() is { } line; number++)
        {
            if (string.IsNullOrWhiteSpace(line))
                continue;

            JToken action = InputException.At($"stdin, line {number}", () => Act(model, JsonField.Parse(line)));
            Terminal.Output.WriteLine(new JObject { ["action"] = action }.ToString(Formatting.None));
            Terminal.Output.Flush();
        }

        return 0;
    }

    private static JToken Act(Model model, JsonField request)
    {
        request.AllowOnly("observation", "first");
        double[] observation = request["observation"].Numbers();
        if (observation.Length != model.Inputs.Count)
            throw request["observation"]
                .Error($"expected {Words.Count(model.Inputs.Count, "number")}: {Words.List(model.Inputs)}.");

        if (request.Optional("first")?.Flag() == true)
            model.StartSequence();

        double[] action = model.Verdicts(model.PredictRow(observation, willLearn: false));
        if (model.ShareLeftOut > 0)
            throw request["observation"].Error("it is so far out that the policy has no answer.");
        return model.Encoder.Schema.Classifies ? new JValue((int)action[0]) : new JArray(action);
    }
}
