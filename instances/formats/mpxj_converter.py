"""A script that saves any file of MPXJ's as MS Project XML, with the timephased work of an `.mpp`.

MPXJ's own converter leaves that out, and the splits with it.
"""

import sys


def convert(given: str, written: str) -> None:
    import jpype
    import mpxj  # noqa: F401  It puts its jars on the class path.

    jpype.startJVM("-Djava.awt.headless=true", "-XX:TieredStopAtLevel=1")
    project = jpype.JClass("org.mpxj.reader.UniversalProjectReader")().read(given)
    if project is None:
        sys.exit("Unsupported file type")
    writer = jpype.JClass("org.mpxj.mspdi.MSPDIWriter")()
    writer.setWriteTimephasedData(str(project.getProjectProperties().getFileType()) == "MPP")
    writer.write(project, written)


if __name__ == "__main__":
    convert(*sys.argv[1:])
