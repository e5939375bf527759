namespace Earshot.Host.Benchmarking;

/// <summary>Both are null if there was nothing to measure.</summary>
internal sealed record Spread(double? Median, double? Worst);
