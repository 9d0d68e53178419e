using EvoExperts.Legacy;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Data;

/// <summary>A schema as the first keys of an encoding. What plain reading lacks is written only where it is set.</summary>
internal static class SchemaJson
{
    public static JObject Write(Schema schema)
    {
        var json = new JObject
        {
            ["inputs"] = new JArray(schema.Inputs.Select(WriteField)),
            ["targets"] = new JArray(schema.Targets.Select(WriteField)),
            ["fileColumns"] = new JArray(schema.FileColumns),
            ["byPosition"] = schema.ByPosition,
            ["missingMarks"] = new JArray(schema.MissingMarks),
            ["decimal"] = Words.Of(schema.Decimal),
        };
        if (schema.IsPolicy)
            json["isPolicy"] = true;
        if (schema.Rules == ReadingRules.Plain)
            return json;

        json["edition"] = Editions.NumberOf(schema.Rules);
        json["groupColumns"] = new JArray(schema.GroupColumns);
        json["groupsCopies"] = schema.GroupsCopies;
        if (schema.SequenceColumn is { } sequence)
            json["sequenceColumn"] = sequence;
        if (schema.KnownSequences is not [])
            json["knownSequences"] = new JArray(schema.KnownSequences);
        if (schema.Time is { } time)
            json["time"] = new JObject
            {
                ["input"] = time.Input,
                ["step"] = time.Step,
                ["longestGap"] = time.LongestGap,
                ["isCount"] = time.IsCount,
                ["within"] = time.Within,
                ["endsMonths"] = time.EndsMonths,
                ["isRegular"] = time.IsRegular,
                ["openSlots"] = new JArray(time.OpenSlots),
            };
        return json;
    }

    public static Schema Read(JsonField json)
    {
        Field[] inputs = [.. json["inputs"].Items().Select(ReadField)];
        Field[] targets = [.. json["targets"].Items().Select(ReadField)];
        return new Schema(inputs, targets, json["fileColumns"].Texts(), json["byPosition"].Flag())
        {
            MissingMarks = json["missingMarks"].Texts(),
            Decimal = json["decimal"].Choice<DecimalMark>(),
            Rules = Editions.RulesOf(json.Optional("edition")),
            GroupColumns = json.Optional("groupColumns")?.Texts() ?? [],
            GroupsCopies = json.Optional("groupsCopies")?.Flag() ?? false,
            IsPolicy = json.Optional("isPolicy")?.Flag() ?? false,
            SequenceColumn = json.Optional("sequenceColumn")?.Text(),
            KnownSequences = json.Optional("knownSequences")?.Texts() ?? [],
            Time = json.Optional("time") is { } time ? ReadTime(time, inputs.Length) : null,
        };
    }

    public static JObject Write(Extent extent)
    {
        var json = new JObject { ["low"] = extent.Low, ["high"] = extent.High };
        if (extent.HasGaps)
            json["gaps"] = true;
        if (extent.Reach is { } reach)
            json["reach"] = reach;

        return json;
    }

    public static Extent? ReadExtent(JsonField? given)
    {
        if (given is not { } json)
            return null;

        return new Extent(json["low"].Number(), json["high"].Number())
        {
            HasGaps = json.Optional("gaps")?.Flag() ?? false,
            Reach = json.Optional("reach")?.Number(),
        };
    }

    private static TimeColumn ReadTime(JsonField json, int inputs)
    {
        int input = (int)json["input"].Whole(0, inputs - 1);
        var time = new TimeColumn(
            input,
            json["step"].Number(least: double.Epsilon),
            json["longestGap"].Number(least: 0)
        )
        {
            IsCount = json["isCount"].Flag(),
            Within = (int?)json.Optional("within")?.Whole(0, inputs - 1),
            EndsMonths = json.Optional("endsMonths")?.Flag() ?? false,
            IsRegular = json["isRegular"].Flag(),
        };
        IEnumerable<int> slots = json["openSlots"].Items().Select(slot => (int)slot.Whole(0, time.SlotsInWeek - 1));
        return time with { OpenSlots = [.. slots.Order()] };
    }

    private static JObject WriteField(Field field)
    {
        var json = new JObject { ["name"] = field.Name, ["kind"] = Words.Of(field.Kind) };
        if (field.Kind == FieldKind.Category)
            json["levels"] = new JArray(field.Levels);
        if (field.Dates is { } order)
            json["dates"] = Words.Of(order);
        if (field.Style != DateStyle.Plain)
            json["style"] = Words.Of(field.Style);
        if (field.Form != NumberForm.Real)
            json["form"] = Words.Of(field.Form);
        if (field.Unit.Length > 0)
            json["unit"] = field.Unit;
        if (field.Seen is { } seen)
            json["seen"] = Write(seen);
        if (field.Typical is { } typical)
            json["typical"] = typical;
        if (field.HasPeaks)
            json["hasPeaks"] = true;

        return json;
    }

    private static Field ReadField(JsonField json)
    {
        string name = json["name"].Text();
        FieldKind kind = json["kind"].Choice<FieldKind>();
        string[] levels = json.Optional("levels")?.Texts() ?? [];
        return new Field(name, kind, levels, json.Optional("dates")?.Choice<DateOrder>())
        {
            Style = json.Optional("style")?.Choice<DateStyle>() ?? DateStyle.Plain,
            Form = json.Optional("form")?.Choice<NumberForm>() ?? NumberForm.Real,
            Unit = json.Optional("unit")?.Text() ?? "",
            Seen = ReadExtent(json.Optional("seen")),
            Typical = json.Optional("typical")?.Number(),
            HasPeaks = json.Optional("hasPeaks")?.Flag() ?? false,
        };
    }
}
