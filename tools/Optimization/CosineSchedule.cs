namespace Earshot.Tools.Optimization;

/// <summary>The learning-rate schedule: a linear warm-up, then cosine annealing to zero.</summary>
internal readonly record struct CosineSchedule(int StepCount, int WarmUpSteps)
{
    /// <summary>What every learning rate is multiplied by in a step.</summary>
    public float FactorAt(int step) =>
        Math.Min((step + 1f) / WarmUpSteps, 1) * (1 + float.CosPi((float)step / StepCount)) / 2;
}
