using System.Security.Cryptography;
using System.Text;
using Sirkit.Requests;

namespace Sirkit.Cli.Shards;

/// <summary>A folder with copies of a run's inputs as they were when it was submitted. Its tasks read those, so a later edit changes nothing.</summary>
internal sealed class FrozenInputs(string folder)
{
    public string Folder => folder;

    /// <summary>Copies are named after the paths by which the command asks for them.</summary>
    public string CopyOf(string path) =>
        Path.Combine(folder, Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(path)))[..16]);

    public bool Has(string path) => File.Exists(CopyOf(path));

    public Stream Open(string path) =>
        Has(path)
            ? FileSource.Disk.Open(CopyOf(path))
            : throw new InputException($"{folder} holds no copy of {path}. Submit the run again.");
}
