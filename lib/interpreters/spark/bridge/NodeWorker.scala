package rddts

import java.io.{File, IOException}
import java.nio.charset.StandardCharsets.UTF_8
import java.util.concurrent.{ConcurrentHashMap, ConcurrentLinkedDeque, TimeUnit}
import org.apache.spark.{SparkEnv, SparkFiles, TaskContext}
import scala.util.Random

/** How executors start Node. `script` names a file that Spark has shipped, and so does `program` if `isShipped`. */
final case class NodeCommand(program: String, isShipped: Boolean, options: Seq[String], script: String) {
  def shippedFiles: Seq[String] = if (isShipped) Seq(program, script) else Seq(script)

  def words: Seq[String] = {
    def located(name: String) = new File(SparkFiles.get(name)).getAbsolutePath
    (if (isShipped) located(program) else program) +: options :+ located(script)
  }
}

final class NodeUnavailable(message: String) extends RuntimeException(message)

/** A Node process that runs one task at a time. */
final class NodeWorker private (command: NodeCommand) {
  private val process = {
    val builder = new ProcessBuilder(Seq("/bin/sh", "-c", NodeWorker.Redirect, "sh") ++ command.words: _*)
    NodeWorker.scratchFolder().foreach(builder.environment.put("TMPDIR", _))
    builder.start()
  }
  @volatile private var lastOutput = ""
  @volatile private var task: Option[TaskContext] = None
  private val listener = Threads.daemon("worker output")(passOnOutput())

  val in = new Inbox(process.getInputStream)
  val out = new Outbox(process.getOutputStream)

  def release(): Unit = synchronized {
    task = None
    lastOutput = ""
    NodeWorker.idle.push(this)
  }

  def kill(): Unit = {
    val children = process.descendants().toArray.map(_.asInstanceOf[ProcessHandle])
    process.toHandle.destroyForcibly()
    children.foreach(_.destroyForcibly())
    process.waitFor(NodeWorker.TimeoutMillis, TimeUnit.MILLISECONDS)
  }

  /** How the process ended, and its last output. */
  def exitReport(): String = {
    if (!process.waitFor(NodeWorker.TimeoutMillis, TimeUnit.MILLISECONDS)) kill()
    listener.join(NodeWorker.TimeoutMillis)
    val status = process.waitFor()
    val end = if (status > 128) s"was ended by signal ${status - 128}" else s"exited with status $status"
    if (lastOutput.isBlank) end else s"$end after it wrote:\n${lastOutput.trim}"
  }

  /** Under the lock of `release`, so that it never hits the worker's next task. */
  private def killIfCancelled(): Unit = synchronized(if (task.exists(_.isInterrupted())) kill())

  private def passOnOutput(): Unit = {
    val buffer = new Array[Byte](Wire.BufferBytes)
    try
      for (count <- Iterator.continually(process.getErrorStream.read(buffer)).takeWhile(_ >= 0)) {
        lastOutput = (lastOutput + new String(buffer, 0, count, UTF_8)).takeRight(NodeWorker.KeptCharacters)
        NodeWorker.print(2, buffer.take(count))
      }
    catch { case _: IOException => () }
  }
}

/** The workers of this JVM, which serves one application. */
object NodeWorker {

  /** Messages move to descriptors 3 and 4, where nothing that user code prints or reads can reach them. */
  private val Redirect = """exec "$@" 3<&0 4>&1 0</dev/null 1>&2"""
  private val TimeoutMillis = 2000L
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

  /** One of the executor's folders for temporary data. The settings are in Spark's own order of precedence. */
  private def scratchFolder(): Option[String] = {
    val yarn = sys.env.get("LOCAL_DIRS").filter(_ => sys.env.contains("CONTAINER_ID"))
    val standalone = sys.env.get("SPARK_EXECUTOR_DIRS").map(_.replace(File.pathSeparator, ","))
    val chosen = sys.env.get("SPARK_LOCAL_DIRS").orElse(SparkEnv.get.conf.getOption("spark.local.dir"))
    val folders = yarn.orElse(standalone).orElse(chosen).toList.flatMap(_.split(",")).map(new File(_))
    Random.shuffle(folders).find(_.canWrite).map(_.getAbsolutePath)
  }

  def acquire(command: NodeCommand, task: TaskContext): NodeWorker = {
    val reusable = Iterator.continually(idle.poll()).takeWhile(_ != null).find(_.process.isAlive)
    val worker = reusable.getOrElse(start(command))
    worker.task = Some(task)
    worker
  }

  private def start(command: NodeCommand): NodeWorker = {
    val worker = new NodeWorker(command)
    all.add(worker)
    try worker.in.next()
    catch { case _: IOException => throw new NodeUnavailable(worker.exitReport()) }
    worker
  }
}
