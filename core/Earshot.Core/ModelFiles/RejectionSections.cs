using Earshot.Confidence;

namespace Earshot.ModelFiles;

/// <summary>The layout of a model's rejection: CONF with a verifier, LOOP with a phone loop.</summary>
internal static class RejectionSections
{
    public static void Write(SectionWriter file, ConfidenceModel rejection) =>
        file.Section(rejection.Verifier is PhoneLoopModel ? "LOOP" : "CONF", () =>
        {
            if (rejection.Verifier is PhoneLoopModel loop)
            {
                ModelFile.WriteGraph(file, loop.Graph);
                file.Array(loop.WeightsQ8);
            }
            else
            {
                var verifier = (NeuralVerifierModel)rejection.Verifier;
                ModelFile.WriteShapes(file, verifier.Shapes);
                Array.ForEach(verifier.Maps, file.NarrowMap);
            }

            file.Int(rejection.RescoringWeightQ8);
            file.Array(rejection.WeightsQ8);
            file.Int(rejection.ThresholdQ15);
        });

    public static ConfidenceModel Read(SectionReader file)
    {
        FieldReader fields = file[file.Has("LOOP") ? "LOOP" : "CONF"];
        IVerifierModel verifier = file.Has("LOOP")
            ? new PhoneLoopModel(ModelFile.ReadGraph(fields), fields.Array<short>())
            : ReadVerifier(fields);
        return new ConfidenceModel(verifier, fields.Int(), fields.Array<short>(), fields.Int());
    }

    private static NeuralVerifierModel ReadVerifier(FieldReader fields)
    {
        LayerShape[] shapes = ModelFile.ReadShapes(fields);
        return new NeuralVerifierModel(shapes, Array.ConvertAll(shapes, _ => fields.NarrowMap()));
    }
}
