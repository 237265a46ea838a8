using System.Text;
using System.Text.Json.Nodes;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Grpc.Core;
using Grpc.Net.Client;
using Headroom.Operations;
using Headroom.Server;

namespace Headroom.Resilience.Tests;

/// <summary>A call to either API in a form that needs none of the server's types, and what a release answered.</summary>
/// <param name="Caller">Whose key it is sent with.</param>
/// <param name="Call">An HTTP method and a path, or <c>RPC Service/Method</c>.</param>
internal sealed record RecordedCall(string Caller, string Call, JsonNode? Request = null)
{
    /// <summary>The status and, unless the call was refused, the body.</summary>
    public JsonNode? Answer { get; init; }

    public async Task<JsonNode> SendAsync(HeadroomServer server, string key)
    {
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        http.DefaultRequestHeaders.Authorization = new("Bearer", key);
        var words = Call.Split(' ');
        return words[0] == "RPC"
            ? await SendRpcAsync(http, server.GrpcAddress, words[1])
            : await SendHttpAsync(http, new HttpMethod(words[0]), new Uri(server.HttpAddress, words[1]));
    }

    private async Task<JsonNode> SendHttpAsync(HttpClient http, HttpMethod method, Uri address)
    {
        using var request = new HttpRequestMessage(method, address);
        request.Content = Request is null ? null : new StringContent(Request.ToJsonString(), Encoding.UTF8, "application/json");
        using var response = await http.SendAsync(request);
        var answer = new JsonObject { ["status"] = (int)response.StatusCode };
        if (response.IsSuccessStatusCode)
        {
            var text = await response.Content.ReadAsStringAsync();
            answer["body"] = response.Content.Headers.ContentType?.MediaType == "application/json" ? JsonNode.Parse(text) : text;
        }

        return answer;
    }

    private async Task<JsonNode> SendRpcAsync(HttpClient http, Uri address, string path)
    {
        var names = path.Split('/');
        var serviceType = typeof(V1.Offer).Assembly.GetType($"Headroom.V1.{names[0]}", throwOnError: true)!;
        var service = (ServiceDescriptor)serviceType.GetProperty("Descriptor")!.GetValue(null)!;
        var rpc = service.FindMethodByName(names[1]);
        var bytes = Marshallers.Create<byte[]>(content => content, content => content);
        var method = new Method<byte[], byte[]>(MethodType.ServerStreaming, service.FullName, rpc.Name, bytes, bytes);
        var request = rpc.InputType.Parser.ParseJson(Request?.ToJsonString() ?? "{}");

        using var channel = GrpcChannel.ForAddress(address, new() { HttpClient = http });
        using var call = channel.CreateCallInvoker().AsyncServerStreamingCall(method, null, default, request.ToByteArray());
        try
        {
            // A feed never ends, and says first how long it is.
            var length = (await call.ResponseHeadersAsync).GetValue("headroom-following");
            var messages = await call.ResponseStream.ReadAllAsync().Take(length is null ? int.MaxValue : int.Parse(length, null))
                .ToListAsync();

            // With defaults written out, a figure that was 0 and is no longer cannot pass for a new field.
            var formatter = new JsonFormatter(JsonFormatter.Settings.Default.WithFormatDefaultValues(true));
            var body = messages.Select(message => JsonNode.Parse(formatter.Format(rpc.OutputType.Parser.ParseFrom(message))));
            return new JsonObject { ["status"] = nameof(StatusCode.OK), ["body"] = new JsonArray([.. body]) };
        }
        catch (RpcException refusal)
        {
            return new JsonObject { ["status"] = refusal.StatusCode.ToString() };
        }
    }
}

/// <summary>What a release answered from a store.</summary>
/// <param name="Now">The market's time when the store was copied.</param>
/// <param name="Keys">By caller. They open this store alone.</param>
/// <param name="Repeats">Requests that had been carried out, sent again.</param>
internal sealed record Recording(
    DateTimeOffset Now, Dictionary<string, string> Keys, List<RecordedCall> Reads, List<RecordedCall> Repeats);
