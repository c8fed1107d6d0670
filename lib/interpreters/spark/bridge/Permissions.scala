package rddts

import org.apache.hadoop.fs.permission.{AclEntryScope, FsPermission}
import org.apache.hadoop.fs.{FileSystem, Path}
import scala.util.Try

/** What a save replaces on HDFS passes its access rights on, as it does on a local disk. */
object Permissions {
  private def octal(digits: String): Int = Integer.parseInt(digits, 8)

  def copy(system: FileSystem, from: Path, to: Path): Unit = {
    val (old, isFolder) = (system.getFileStatus(from), system.getFileStatus(to).isDirectory)
    val bits: Int = old.getPermission.toShort
    // A save has to write into its own folders. Whoever may read a file may enter the folder that replaces it.
    val forFolder = octal("700") | (if (old.isDirectory) bits else bits | (bits & octal("444")) >> 2)
    val forFile = if (old.isDirectory) bits & octal("666") else bits
    // Only the superuser may give a file away, and only a member of a group may give it one.
    Try(system.setOwner(to, old.getOwner, old.getGroup)).orElse(Try(system.setOwner(to, null, old.getGroup)))
    if (old.hasAcl) {
      val entries = new java.util.ArrayList(system.getAclStatus(from).getEntries)
      if (!isFolder) entries.removeIf(_.getScope == AclEntryScope.DEFAULT)
      if (!entries.isEmpty) system.modifyAclEntries(to, entries)
    }
    system.setPermission(to, new FsPermission((if (isFolder) forFolder else forFile).toShort))
  }
}
