package rddts

import org.apache.hadoop.conf.Configuration
import org.apache.hadoop.fs.{BlockLocation, Path}
import scala.util.Try

/** The bytes of a file that a task reads, from `start` up to `end`. */
final case class FileRange(path: String, start: Long, end: Long)

object Locality {
  private val MostHosts = 3

  /** For each task, the hosts that hold most of its bytes. This is a hint, so a failure only leaves a task without. */
  def hostsOf(tasks: Seq[Seq[FileRange]], configuration: Configuration): Seq[Seq[String]] = {
    val paths = tasks.flatten.map(_.path).distinct
    val blocks = paths.zip(Threads.inParallel(paths)(blocksOf(_, configuration))).toMap
    tasks.map { ranges =>
      val held = for {
        range <- ranges
        block <- blocks(range.path)
        bytes = range.end.min(block.getOffset + block.getLength) - range.start.max(block.getOffset)
        if bytes > 0
        host <- block.getHosts.toSeq
      } yield host -> bytes
      val totals = held.groupBy(_._1).toSeq.map { case (host, parts) => host -> parts.map(_._2).sum }
      totals.filter(_._2 * 2 >= totals.map(_._2).max).sortBy(-_._2).take(MostHosts).map(_._1)
    }
  }

  private def blocksOf(url: String, configuration: Configuration): Seq[BlockLocation] = Try {
    val path = new Path(url)
    path.getFileSystem(configuration).getFileBlockLocations(path, 0, Long.MaxValue / 2).toSeq
  }.getOrElse(Nil)
}
