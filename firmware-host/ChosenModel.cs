using Earshot.Compiling;

namespace Earshot.Host;

/// <summary>A model, as the options and a configuration choose it.</summary>
/// <param name="Compilation">Null unless it was compiled here.</param>
/// <param name="Lists">The names of those that came from files.</param>
/// <param name="Intents">Those that are active at the start; null for all.</param>
internal sealed record ChosenModel(Model Model, Compilation? Compilation, string[] Lists, string[]? Intents)
{
    public RecognitionStream CreateRecognizer(RecognizerOptions options)
    {
        var recognizer = new RecognitionStream(Model, options);
        recognizer.Activate(Intents);
        return recognizer;
    }
}
