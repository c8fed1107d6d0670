package rddts

import java.io.IOException
import org.apache.spark.{TaskContext, TaskKilledException}
import scala.annotation.tailrec
import scala.collection.mutable

/** A task has failed in JavaScript. `error` is the encoded `RddError`. */
final class TaskFailed(val stage: Int, val index: Int, message: String, val error: Array[Byte])
    extends RuntimeException(message)

final class NodeLost(val stage: Int, val index: Int, message: String) extends RuntimeException(message)

/**
 * One task on a Node worker, as the pages that it writes. Node sends requests and this side answers them, so one
 * thread is enough and the two cannot deadlock. Only an `end` message ends the pages.
 */
final class NodeTask(
    environment: Environment,
    program: Program,
    task: Task,
    inputs: Map[Int, StageRDD.Pages],
    context: TaskContext
) extends Iterator[(Tag, Array[Byte])] {
  private val BatchBytes = 512 * 1024

  private val files = new HadoopFiles(environment.hadoop.value.value)
  private val cursors = mutable.Map.empty[Int, Iterator[(Tag, Array[Byte])]]
  private val worker = NodeWorker.acquire(environment.node, context)
  private var isOver = false
  private var upcoming: Option[(Tag, Array[Byte])] = None
  private var written = 0

  import worker.{in, out}

  context.addTaskCompletionListener[Unit] { _ =>
    if (!isOver) worker.kill()
    files.close()
  }
  locally {
    val bytes = task.bytes
    overPipe(out.send("task", program.stage, program.bytes, bytes))
  }

  def hasNext: Boolean = {
    if (upcoming.isEmpty && !isOver) upcoming = nextPage()
    upcoming.nonEmpty
  }

  def next(): (Tag, Array[Byte]) = {
    if (!hasNext) throw new NoSuchElementException("the task has ended")
    try upcoming.get
    finally upcoming = None
  }

  @tailrec private def nextPage(): Option[(Tag, Array[Byte])] = overPipe(in.next()) match {
    case "page" =>
      written += 1
      overPipe(Some(Tag(in.int(), task.index, written) -> in.bytes()))
    case "end" =>
      finish()
      None
    case "failed" =>
      val failure = overPipe(new TaskFailed(program.stage, task.index, in.string(), in.bytes()))
      finish()
      throw failure
    case request =>
      answer(request)
      nextPage()
  }

  private def answer(request: String): Unit = request match {
    case "read" =>
      val (cursor, stage, index) = overPipe((in.int(), in.int(), in.int()))
      val pages = cursors.getOrElseUpdate(cursor, inputs(stage).iterator(task.blocks(stage -> index), context))
      val batch = batchOf(pages)
      val hasMore = pages.hasNext
      if (!hasMore) cursors -= cursor
      overPipe(out.send("pages", if (hasMore) 1 else 0, batch))
    case "captured" =>
      val bytes = program.captured(overPipe(in.string())).value
      overPipe(out.send("value", bytes))
    case "report" => environment.reports.add(overPipe(Report(in.string(), in.bytes())))
    case "file"   => overPipe(files.serve(in, out))
    case "print"  => NodeWorker.print.tupled(overPipe((in.int(), in.bytes())))
  }

  private def batchOf(pages: Iterator[(Tag, Array[Byte])]): Seq[Array[Byte]] = {
    val batch = Vector.newBuilder[Array[Byte]]
    var size = 0L
    while (size < BatchBytes && pages.hasNext) {
      val page = pages.next()._2
      batch += page
      size += page.length
    }
    batch.result()
  }

  private def finish(): Unit = {
    isOver = true
    cursors.clear()
    worker.release()
  }

  /** Only around the pipes: a failure to fetch a block has to reach Spark as it is. */
  private def overPipe[A](exchange: => A): A =
    try exchange
    catch {
      case _: IOException if context.isInterrupted() => throw new TaskKilledException("cancelled")
      case _: IOException                            => throw new NodeLost(program.stage, task.index, worker.exitReport())
    }
}
