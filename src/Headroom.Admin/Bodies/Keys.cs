using System.Text.Json.Serialization;
using Headroom.Operations;
using Headroom.Server;

namespace Headroom.Admin;

[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
public sealed record KeyRequest(string? Name = null, Role? Role = null, string? Coordinator = null, DateTimeOffset? Expires = null);

public sealed record KeyView(string Id, string Name, Role Role, string? Coordinator, DateTimeOffset Created, DateTimeOffset? Expires);

/// <summary>A new key. This is the only time that its secret is shown.</summary>
public sealed record IssuedKey(string Id, string Secret);
