using Earshot.Confidence;
using Earshot.Confidence.Words;
using Earshot.Decoding;
using Earshot.Graph;
using Earshot.Semantics;
using Earshot.Serialization;

namespace Earshot.ModelFiles;

/// <summary>A model's file, as docs/model-format.md describes it. Each part can be read without the others.</summary>
internal static class ModelFile
{
    private const string SpottedTag = "SPOT", IntentsTag = "ACTV";

    public static byte[] Write(Model model)
    {
        int version = Math.Max(model.Acoustics.FormatVersion, model.Grammar.Semantics?.FormatVersion ?? 1);
        version = Math.Max(version, model.FrontEnd.FormatVersion);
        var file = new SectionWriter(FileKind.Model, model.Grammar.InitialIntents is null ? version : 2);
        FrontEndSections.Write(file, model.FrontEnd);
        model.Acoustics.Write(file);
        file.Section("WORD", () => file.Strings(model.Words));
        file.Section("GRPH", () => model.Graph.Write(file));
        file.Section("SRCH", () => model.Search.Write(file));
        model.Confidence.Write(file);
        model.Grammar.Semantics?.Write(file);
        if (model.Grammar.IsSpotted)
        {
            file.Section(SpottedTag, () => { });
        }

        if (model.Grammar.InitialIntents is string[] intents)
        {
            file.Section(IntentsTag, () => file.Strings(intents));
        }

        return file.Finish();
    }

    /// <summary>All of a model but its grammar, to compare with another's.</summary>
    public static byte[] WriteWithoutGrammar(Model model)
    {
        var file = new SectionWriter(FileKind.Model, FileKind.Model.Version);
        FrontEndSections.Write(file, model.FrontEnd);
        model.Acoustics.Write(file);
        model.Search.Write(file);
        model.Confidence.Write(file);
        return file.Finish();
    }

    public static Model Read(Stream stream) => SectionReader.Read(stream, FileKind.Model, Parse);

    public static Model Parse(SectionReader file) => new(
        FrontEndSections.Read(file),
        AcousticModelKinds.Read(file),
        ReadGrammar(file),
        SearchSettings.Read(file["SRCH"]),
        file.Has(WordVerifierModel.Tag) ? WordVerifierModel.Read(file) : ConfidenceModel.Read(file));

    public static CompiledGrammar ReadGrammar(SectionReader file) =>
        new(file["WORD"].Strings(), DecodingGraph.Read(file["GRPH"], file.Version), SemanticGraph.Read(file))
        {
            IsSpotted = file.Has(SpottedTag),
            InitialIntents = file.Has(IntentsTag) ? file[IntentsTag].Strings() : null,
        };
}
