using System.Text;
using System.Xml;

namespace Sirkit.Data.Sbml;

/// <summary>Reads the XML into elements, leaving out only what SBML says has no bearing on the mathematics.</summary>
internal sealed class SbmlXml
{
    private const string MathNamespace = "http://www.w3.org/1998/Math/MathML";
    private const string RandomAnnotation = "http://sbml.org/annotations/distribution";
    private const string PackageNamespaces = "http://www.sbml.org/sbml/level3/";

    private readonly XmlReader _xml;
    private readonly string _file;
    private readonly HashSet<string> _optionalPackages = [];
    private string _core = "";

    private SbmlXml(XmlReader xml, string file)
    {
        _xml = xml;
        _file = file;
    }

    /// <summary>The sbml element.</summary>
    public static Element Read(string text, string file)
    {
        XmlScreen.Check(text, file);

        // White space before the XML declaration is forgiven, and its lines still count.
        string trimmed = text.TrimStart();
        var settings = new XmlReaderSettings
        {
            DtdProcessing = DtdProcessing.Prohibit,
            XmlResolver = null,
            IgnoreComments = true,
            IgnoreProcessingInstructions = true,
            LineNumberOffset = XmlScreen.LineAt(text, text.Length - trimmed.Length) - 1,
        };
        try
        {
            using var xml = XmlReader.Create(new StringReader(trimmed), settings);
            return new SbmlXml(xml, file).Document();
        }
        catch (XmlException error)
        {
            throw Malformed(error, text, file);
        }
    }

    private static InputException Malformed(XmlException error, string text, string file)
    {
        int doctype = text.IndexOf("<!DOCTYPE", StringComparison.Ordinal);
        if (error.LineNumber == 0 && doctype >= 0)
        {
            int line = XmlScreen.LineAt(text, doctype);
            return new(Invariant($"{file}, line {line}: No DTD or entity is read, and SBML needs none. Remove the DOCTYPE."), error);
        }
        string cause = error.Message.Length > 300 ? error.Message[..300] + "..." : error.Message;
        return new(Invariant($"{file}, line {Math.Max(1, error.LineNumber)}: This is not well-formed XML. {cause}"), error);
    }

    // http://www.sbml.org/sbml/level3/version1/comp/version1 is comp.
    private static string PackageOf(string space) =>
        space.StartsWith(PackageNamespaces, StringComparison.Ordinal) && space.Split('/') is [.., var name, _] ? name : space;

    private Element Document()
    {
        _xml.MoveToContent();
        var root = Start();
        _core = _xml.NamespaceURI;
        if (root.Name != "sbml")
            throw root.Error($"This is XML, but not SBML: it starts with {Prose.Quote(root.Name)}, not 'sbml'.");
        if (root.Required("level") is not ("2" or "3"))
            throw root.Unsupported($"SBML of level {Prose.Quote(root.Required("level"))}", "Convert the file to level 2 or 3.");
        ReadPackages(root);
        ReadContent(root);
        while (_xml.Read())
        {
            // What follows the root must be well-formed too.
        }
        return root;
    }

    // A flux balance model calls its package optional, yet has no course in time without it.
    private void ReadPackages(Element root)
    {
        while (_xml.MoveToNextAttribute())
        {
            if (_xml.LocalName != "required" || _xml.NamespaceURI.Length == 0)
                continue;
            string package = PackageOf(_xml.NamespaceURI);
            bool isOptional = _xml.Value.Trim() is "false" or "0" && package != "fbc";
            if (!isOptional)
                throw root.Unsupported($"the SBML package {Prose.Quote(package)}", "Export the model as core SBML.");
            _optionalPackages.Add(_xml.NamespaceURI);
        }
        _xml.MoveToElement();
    }

    private Element Start()
    {
        int line = ((IXmlLineInfo)_xml).LineNumber;
        List<(string, string)> attributes = [];
        while (_xml.MoveToNextAttribute())
        {
            if (_xml.NamespaceURI.Length == 0)
                attributes.Add((_xml.LocalName, _xml.Value.Trim()));
        }
        _xml.MoveToElement();
        return new Element(_file, line, _xml.LocalName) { Attributes = attributes };
    }

    private void ReadContent(Element element)
    {
        if (_xml.Depth > SbmlLimits.Depth)
            throw element.Error($"The elements are nested more than {SbmlLimits.Depth} deep.");
        if (_xml.IsEmptyElement)
            return;
        var text = new StringBuilder();
        while (_xml.Read() && _xml.NodeType != XmlNodeType.EndElement)
        {
            if (_xml.NodeType != XmlNodeType.Element)
            {
                text.Append(_xml.Value);
            }
            else if (IsCommentary())
            {
                Skip(element);
            }
            else
            {
                KeepText(element, text);
                element.Children.Add(ReadChild());
            }
        }
        KeepText(element, text);
    }

    private static void KeepText(Element element, StringBuilder text)
    {
        string kept = text.ToString().Trim();
        text.Clear();
        if (element.Children is [.., var last])
            last.Tail = kept;
        else
            element.Text = kept;
    }

    private Element ReadChild()
    {
        var child = Start();
        string space = _xml.NamespaceURI;
        if (space != _core && space != MathNamespace)
            throw child.Unsupported($"the element {Prose.Quote(child.Name)} of {Prose.Quote(PackageOf(space))}");
        ReadContent(child);
        return child;
    }

    private bool IsCommentary() =>
        _xml.LocalName is "notes" or "annotation" or "annotation-xml" || _optionalPackages.Contains(_xml.NamespaceURI);

    private void Skip(Element parent)
    {
        int depth = _xml.Depth;
        if (_xml.IsEmptyElement)
            return;
        while (_xml.Read() && _xml.Depth > depth)
            parent.IsMarkedRandom |= _xml.NamespaceURI == RandomAnnotation;
    }
}
