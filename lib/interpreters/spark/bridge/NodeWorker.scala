package rddts

import java.io.IOException
import java.nio.charset.StandardCharsets.UTF_8
import java.util.concurrent.{ConcurrentHashMap, ConcurrentLinkedDeque, TimeUnit}
import org.apache.spark.{SparkFiles, TaskContext}
import scala.jdk.CollectionConverters._

/** How executors start Node: the program and its options, and the name of a script that Spark has shipped. */
final case class NodeCommand(words: Seq[String], script: String)

final class NodeUnavailable(message: String) extends RuntimeException(message)

/** A Node process that runs one task at a time. */
final class NodeWorker private (command: NodeCommand) {
  private val process = {
    val words = Seq("/bin/sh", "-c", NodeWorker.Redirect, "sh") ++ command.words :+ SparkFiles.get(command.script)
    new ProcessBuilder(words.asJava).start()
  }
  @volatile private var lastWords = ""
  @volatile private var task: Option[TaskContext] = None
  private val listener = Threads.daemon("worker output")(passOnOutput())

  val in = new Inbox(process.getInputStream)
  val out = new Outbox(process.getOutputStream)

  def release(): Unit = synchronized {
    task = None
    lastWords = ""
    NodeWorker.idle.push(this)
  }

  def kill(): Unit = {
    val children = process.descendants().toList
    process.toHandle.destroyForcibly()
    children.forEach(_.destroyForcibly())
    process.waitFor(NodeWorker.PatienceMillis, TimeUnit.MILLISECONDS)
  }

  /** Why the process has stopped talking. */
  def obituary(): String = {
    if (!process.waitFor(NodeWorker.PatienceMillis, TimeUnit.MILLISECONDS)) kill()
    listener.join(NodeWorker.PatienceMillis)
    val status = process.waitFor()
    val end = if (status > 128) s"was ended by signal ${status - 128}" else s"exited with status $status"
    if (lastWords.isBlank) end else s"$end after it wrote:\n${lastWords.trim}"
  }

  /** Under the lock of `release`, so that it never hits the worker's next task. */
  private def killIfCancelled(): Unit = synchronized(if (task.exists(_.isInterrupted())) kill())

  private def passOnOutput(): Unit = {
    val buffer = new Array[Byte](Wire.BufferBytes)
    try
      for (count <- Iterator.continually(process.getErrorStream.read(buffer)).takeWhile(_ >= 0)) {
        lastWords = (lastWords + new String(buffer, 0, count, UTF_8)).takeRight(NodeWorker.KeptCharacters)
        NodeWorker.print(2, buffer.take(count))
      }
    catch { case _: IOException => () }
  }
}

/** The workers of this JVM, which serves one application. */
object NodeWorker {

  /** Messages move to descriptors 3 and 4, where nothing that user code prints or reads can reach them. */
  private val Redirect = """exec "$@" 3<&0 4>&1 0</dev/null 1>&2"""
  private val PatienceMillis = 2000L
  private val WatchMillis = 100L
  private val KeptCharacters = 3000

  private val all = ConcurrentHashMap.newKeySet[NodeWorker]()
  private val idle = new ConcurrentLinkedDeque[NodeWorker]()

  /** Where the output of user code goes, by descriptor. */
  @volatile var print: (Int, Array[Byte]) => Unit = (descriptor, bytes) =>
    (if (descriptor == 1) System.out else System.err).write(bytes, 0, bytes.length)

  sys.addShutdownHook(all.forEach(_.kill()))

  // A thread that waits on a pipe does not notice that Spark has cancelled its task.
  Threads.daemon("worker watch") {
    while (true) {
      Thread.sleep(WatchMillis)
      all.removeIf(!_.process.isAlive)
      all.forEach(_.killIfCancelled())
    }
  }

  def acquire(command: NodeCommand, task: TaskContext): NodeWorker = {
    val rested = Iterator.continually(idle.poll()).takeWhile(_ != null).find(_.process.isAlive)
    val worker = rested.getOrElse(start(command))
    worker.task = Some(task)
    worker
  }

  private def start(command: NodeCommand): NodeWorker = {
    val worker = new NodeWorker(command)
    all.add(worker)
    try worker.in.next()
    catch { case _: IOException => throw new NodeUnavailable(worker.obituary()) }
    worker
  }
}
