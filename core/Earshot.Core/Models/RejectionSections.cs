using Earshot.Rejection;

namespace Earshot.Models;

/// <summary>The layout of a model's rejection: CONF with a verifier, LOOP with a phone loop.</summary>
internal static class RejectionSections
{
    public static void Write(SectionWriter file, RejectionModel rejection) =>
        file.Section(rejection.Critic is PhoneLoop ? "LOOP" : "CONF", () =>
        {
            if (rejection.Critic is PhoneLoop loop)
            {
                ModelFile.WriteGraph(file, loop.Graph);
                file.Array(loop.WeightsQ8);
            }
            else
            {
                var verifier = (Verifier)rejection.Critic;
                ModelFile.WriteShapes(file, verifier.Shapes);
                Array.ForEach(verifier.Maps, file.NarrowMap);
            }

            file.Int(rejection.VoteQ8);
            file.Array(rejection.WeightsQ8);
            file.Int(rejection.ThresholdQ15);
        });

    public static RejectionModel Read(SectionReader file)
    {
        FieldReader fields = file[file.Has("LOOP") ? "LOOP" : "CONF"];
        ICriticModel critic = file.Has("LOOP")
            ? new PhoneLoop(ModelFile.ReadGraph(fields), fields.Array<short>())
            : ReadVerifier(fields);
        return new RejectionModel(critic, fields.Int(), fields.Array<short>(), fields.Int());
    }

    private static Verifier ReadVerifier(FieldReader fields)
    {
        LayerShape[] shapes = ModelFile.ReadShapes(fields);
        return new Verifier(shapes, Array.ConvertAll(shapes, _ => fields.NarrowMap()));
    }
}
