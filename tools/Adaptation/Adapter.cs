using Earshot.Tools.Adaptation.Gradients;
using Earshot.Tools.Adaptation.Lessons;
using Earshot.Tools.Adaptation.Methods;

namespace Earshot.Tools.Adaptation;

/// <summary>Adapts one model to one set of lessons. What several methods start from is made once.</summary>
internal sealed class Adapter(Model model, Lesson[] lessons, IProgressDisplay progress)
{
    public Lesson[] Lessons => lessons;

    public IProgressDisplay Progress => progress;

    /// <summary>The share of the usual time that a method gets.</summary>
    public double Effort { get; init; } = 1;

    public Model Equalized => field ??= Equalizer.Adapt(model, lessons);

    public Model Tempered => Equalizer.Temper(model, Equalized, lessons, Effort, progress);

    public Model Corrected => field ??= Teach(Equalized, Klfa.Adapt);

    private Course Course => field ??= Course.Of(Equalized, lessons, Effort);

    public Model MoveMeans(Model start) => ConfidenceShift.Apply(Teach(start, MeanMap.Adapt), lessons);

    /// <summary>Runs a method that learns from words, on a model that has the equaliser.</summary>
    public Model Teach(Model start, Func<Model, Course, Criterion, IProgressDisplay, Model> method) =>
        method(start, Course, Criterion.For(model, lessons), progress);
}
