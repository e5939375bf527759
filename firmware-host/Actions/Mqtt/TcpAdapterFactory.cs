using MQTTnet;
using MQTTnet.Adapter;
using MQTTnet.Diagnostics.Logger;
using MQTTnet.Formatter;
using MQTTnet.Implementations;

namespace Earshot.Host.Actions.Mqtt;

/// <summary>An adapter factory for TCP and TLS alone. MQTTnet's own would link in WebSockets too.</summary>
internal sealed class TcpAdapterFactory : IMqttClientAdapterFactory
{
    public IMqttChannelAdapter CreateClientAdapter(
        MqttClientOptions options, MqttPacketInspector packetInspector, IMqttNetLogger logger)
    {
        var buffer = new MqttBufferWriter(options.WriterBufferSize, options.WriterBufferSizeMax);
        var formatter = new MqttPacketFormatterAdapter(options.ProtocolVersion, buffer);
        return new MqttChannelAdapter(new MqttTcpChannel(options), formatter, logger);
    }
}
