using Earshot.Host.Capture;

namespace Earshot.Tests.Unit.Host.Capture;

public sealed class PipeWireGraphTests
{
    /// <summary>
    /// A microphone (1), a loudspeaker (2), and a stream (4) of process 77, which is fed by the loudspeaker.
    /// </summary>
    internal static string Dump(string stream) => $$$"""
        [{"id":1,"info":{"props":{"media.class":"Audio/Source","node.name":"mic"} } },
         {"id":2,"info":{"props":{"media.class":"Audio/Sink","node.name":"speaker","object.serial":20} } },
         {"id":3,"info":{"props":{"application.process.id":77} } },
         {"id":4,"info":{"props":{"media.class":"Stream/Input/Audio",{{{stream}}} } } },
         {"id":5,"info":{"output-node-id":2,"input-node-id":4} },
         {"id":6,"metadata":[]}]
        """;

    [Theory]
    [InlineData("\"client.id\":3", true)]
    [InlineData("\"application.process.id\":\"77\"", true)]
    [InlineData("\"client.id\":3,\"target.object\":\"mic\"", true)]
    [InlineData("\"application.process.id\":78", false)]
    [InlineData("\"client.id\":3,\"target.object\":\"speaker\"", false)]
    [InlineData("\"client.id\":3,\"target.object\":20", false)]
    [InlineData("\"client.id\":3,\"node.target\":2", false)]
    [InlineData("\"client.id\":3,\"stream.capture.sink\":true", false)]
    public void Only_a_monitor_that_this_process_has_not_asked_for_counts(string stream, bool counts)
    {
        var graph = new PipeWireGraph(processId: 77);
        graph.Update(Dump(stream));
        Assert.Equal(counts, graph.HearsLoudspeaker);

        graph.Update("""[{"id":5,"info":null},{"id":7,"info":{"output-node-id":1,"input-node-id":4}}]""");
        Assert.False(graph.HearsLoudspeaker);
    }
}
