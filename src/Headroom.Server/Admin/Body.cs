using System.Reflection;
using Headroom.Formats;
using Headroom.Market;
using Microsoft.AspNetCore.Http.Metadata;

namespace Headroom.Server;

/// <summary>A request's JSON, read as a case file is: every field that is unknown, repeated, missing or mistyped is named.</summary>
public sealed record Body<T>(T Value) : IBindableFromHttpContext<Body<T>>, IEndpointParameterMetadataProvider
{
    static async ValueTask<Body<T>?> IBindableFromHttpContext<Body<T>>.BindAsync(HttpContext context, ParameterInfo parameter) =>
        new(await context.ReadRecordAsync<T>());

    static void IEndpointParameterMetadataProvider.PopulateMetadata(ParameterInfo parameter, EndpointBuilder builder) =>
        builder.Metadata.Add(new AcceptsMetadata(["application/json"], typeof(T)));
}

public static class RequestBodies
{
    public static async Task<T> ReadRecordAsync<T>(this HttpContext http)
    {
        using var content = await http.BodyAsync();
        return content.Length > 0 ? RecordJson.Read<T>(content) : throw new InputException("", "The request needs a JSON body.");
    }

    /// <summary>The whole body, for the readers of files, which do not wait for a socket. The server's limit bounds it.</summary>
    public static async Task<MemoryStream> BodyAsync(this HttpContext http)
    {
        var content = new MemoryStream();
        await http.Request.Body.CopyToAsync(content, http.RequestAborted);
        content.Position = 0;
        return content;
    }
}
