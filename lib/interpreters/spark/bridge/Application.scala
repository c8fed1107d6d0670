package rddts

import java.util.concurrent.{CountDownLatch, TimeUnit}
import org.apache.spark.broadcast.Broadcast
import org.apache.spark.scheduler._
import org.apache.spark.storage.StorageLevel
import org.apache.spark.util.SerializableConfiguration
import org.apache.spark.{FutureAction, SparkContext, Success}
import scala.collection.concurrent.TrieMap
import scala.concurrent.Await
import scala.concurrent.duration.Duration

/** The stages that Node has defined on a context, and the jobs that run them. */
final class Application(context: SparkContext, node: NodeCommand, events: Outbox) {
  import Application._

  private val reports = new Reports(report => events.send(report.kind, report.bytes))
  private val environment =
    Environment(node, context.broadcast(new SerializableConfiguration(context.hadoopConfiguration)), reports)
  private val captured = TrieMap.empty[String, Broadcast[Array[Byte]]]
  private val stages = TrieMap.empty[Int, Stage]
  private val stageOfRdd = TrieMap.empty[Int, Int]
  private val jobs = TrieMap.empty[Int, FutureAction[Unit]]
  private val reported = TrieMap.empty[String, CountDownLatch]

  context.register(reports)
  context.addSparkListener(new ProgressListener)

  def execute(command: String, in: Inbox): Unit = command match {
    case "capture"   => captured(in.string()) = context.broadcast(in.bytes())
    case "release"   => captured.remove(in.string()).foreach(_.destroy())
    case "stage"     => define(in)
    case "unpersist" => unpersist(stages(in.int()))
    case "forget"    => stages.remove(in.int()).foreach(forget)
    case "cancel"    => jobs.get(in.int()).foreach(_.cancel())
    case "run" =>
      val (request, description, stage, collects) = (in.int(), in.string(), stages(in.int()), in.int() == 1)
      run(request, description, stage, collects, in.list(in.int()))
  }

  private def define(in: Inbox): Unit = {
    val (id, label, role, level, blocks) = (in.int(), in.string(), in.string(), in.string(), in.int())
    val program = Program(id, in.bytes(), in.list(in.string()).map(key => key -> captured(key)).toMap)
    val files = in.list(in.list(FileRange(in.string(), in.long(), in.long())))
    val hosts = Locality.hostsOf(if (context.isLocal) files.map(_ => Nil) else files, context.hadoopConfiguration)
    val tasks = Array.tabulate(in.int())(index => readTask(in, index, hosts(index)))
    val inputs = tasks.flatMap(_.blocks.keys.map(_._1)).distinct.map(input => input -> stages(input).output).toMap
    // A stage is named after the place where its RDD was made.
    context.setCallSite(label)
    val rdd = new StageRDD(context, environment, program, inputs, tasks).setName(label)
    val output = if (role == "shuffle") StageRDD.shuffled(rdd, blocks).setName(label) else rdd
    stageOfRdd(rdd.id) = id
    stages(id) = Stage(id, rdd, output, if (role == "kept") StorageLevel.fromString(level) else StorageLevel.NONE)
  }

  /** The next job that runs the stage stores it again. */
  private def unpersist(stage: Stage): Unit =
    if (stage.tasks.getStorageLevel != StorageLevel.NONE) stage.tasks.unpersist(blocking = false)

  /** Spark deletes the files of a shuffle once the garbage collector has taken its RDD. */
  private def forget(stage: Stage): Unit = {
    unpersist(stage)
    stage.tasks.partitions.foreach(_.asInstanceOf[Task].destroy())
    stageOfRdd -= stage.tasks.id
  }

  private def readTask(in: Inbox, index: Int, hosts: Seq[String]): Task = {
    val blocks = in.list((in.int(), in.int())).map(block => block -> stages(block._1).output.partitions(block._2))
    val bytes = in.bytes()
    val payload = if (bytes.length > LargestInlineTask) Right(context.broadcast(bytes)) else Left(bytes)
    new Task(index, payload, blocks.toMap, hosts)
  }

  private def run(request: Int, description: String, stage: Stage, collects: Boolean, indices: Seq[Int]): Unit = {
    val group = groupOf(request)
    val latch = new CountDownLatch(1)
    reported(group) = latch
    context.setJobGroup(group, description)
    context.setCallSite(stage.tasks.name)
    if (stage.level != StorageLevel.NONE) stage.tasks.persist(stage.level)
    val end = new JobRDD(stage.tasks, collects).setName(description)
    stageOfRdd(end.id) = stage.id
    val deliver = (at: Int, pages: Array[Array[Byte]]) => pages.foreach(events.send("page", request, indices(at), _))
    // Submitted on the thread that takes commands, so that a `cancel` cannot overtake it.
    val job = context.submitJob(end, Gather, indices, deliver, ())
    jobs(request) = job
    Threads.daemon(s"job $request") {
      try {
        Await.ready(job, Duration.Inf).value.get.get
        events.send("done", request)
      } catch {
        case thrown: Throwable =>
          // Node needs to know which tasks had finished, and listeners lag.
          latch.await(ListenerTimeoutSeconds, TimeUnit.SECONDS)
          sendFailure(request, thrown)
      } finally {
        reported -= group
        jobs -= request
        stageOfRdd -= end.id
      }
    }
  }

  private def sendFailure(request: Int, thrown: Throwable): Unit =
    Causes.of(thrown).collectFirst {
      case failed: TaskFailed      => events.send("failed", request, failed.stage, failed.index, failed.error)
      case absent: NodeUnavailable => events.send("no node", request, absent.getMessage)
      case lost: NodeLost          => events.send("lost", request, lost.stage, lost.index, lost.getMessage)
    } getOrElse events.send("aborted", request, Causes.summary(thrown))

  private final class ProgressListener extends SparkListener {
    private val running = TrieMap.empty[Int, Int]
    private val groups = TrieMap.empty[Int, String]

    override def onStageSubmitted(event: SparkListenerStageSubmitted): Unit =
      stageOfRdd.get(event.stageInfo.rddInfos.map(_.id).max).foreach(running(event.stageInfo.stageId) = _)

    override def onStageCompleted(event: SparkListenerStageCompleted): Unit = running -= event.stageInfo.stageId

    override def onTaskEnd(event: SparkListenerTaskEnd): Unit =
      if (event.reason == Success)
        running.get(event.stageId).foreach(events.send("task", _, event.taskInfo.partitionId))

    override def onJobStart(event: SparkListenerJobStart): Unit =
      groups(event.jobId) = event.properties.getProperty("spark.jobGroup.id", "")

    override def onJobEnd(event: SparkListenerJobEnd): Unit =
      groups.remove(event.jobId).flatMap(reported.get).foreach(_.countDown())
  }
}

object Application {

  /** Records from `parallelize` past this size are broadcast: a task is sent again whenever its cache is read. */
  private val LargestInlineTask = 256 * 1024
  private val ListenerTimeoutSeconds = 3L

  private final case class Stage(id: Int, tasks: StageRDD, output: StageRDD.Pages, level: StorageLevel)

  private def groupOf(request: Int): String = s"rdd-ts-$request"

  // Not a lambda, since Spark parses the bytecode around one for every job.
  private object Gather extends (Iterator[Array[Byte]] => Array[Array[Byte]]) with Serializable {
    def apply(pages: Iterator[Array[Byte]]): Array[Array[Byte]] = pages.toArray
  }
}
