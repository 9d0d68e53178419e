using EvoExperts.Data;
using EvoExperts.Models;
using Newtonsoft.Json;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Cli;

internal sealed class ActVerb(Flags flags) : Verb(flags)
{
    private readonly Func<string> source = flags.Argument("RUN|MODEL", "A run of a control task, or its model file.");

    protected override string Help =>
        "Let a policy act: it answers each line {\"observation\": [...], \"first\": true|false} with {\"action\": ...}.";

    protected override void Execute()
    {
        Model model = PredictVerb.LoadModel(source(), Options);
        if (!model.IsPolicy)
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

        double[] action = request["observation"].Within(() => model.Act(observation));
        if (model.Kind == TargetKind.Classification)
            return new JValue((int)action[0]);

        return model.ActsInWholeNumbers ? new JArray(action.Select(number => (long)number)) : new JArray(action);
    }
}
